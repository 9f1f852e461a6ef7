//! Assigns Wi-Fi channels to access points so that they interfere least, with the named builder.

use polychoice::{Error, Instance, Model, Options, Sense};

const CHANNELS: [i32; 4] = [1, 4, 8, 11];
const ACCESS_POINTS: [(&str, f64, f64); 6] = [
    ("lobby", 0.0, 0.0),
    ("cafe", 9.0, 2.0),
    ("lab", 4.0, 8.0),
    ("office", 14.0, 9.0),
    ("library", 19.0, 1.0),
    ("garden", 10.0, 16.0),
];

fn main() -> Result<(), Error> {
    let mut model = Model::new(Sense::Minimize);
    let mut placed = Vec::new();
    for (name, x, y) in ACCESS_POINTS {
        let group = model.add_group(name, CHANNELS)?;
        for &(other, other_x, other_y) in &placed {
            let strength = 1000.0 / f64::hypot(x - other_x, y - other_y).powi(2);
            // Channels overlap unless they are five apart.
            let overlap = |a: i32, b: i32| f64::from((5 - (a - b).abs()).max(0)) / 5.0;
            let cells =
                CHANNELS.map(|a| CHANNELS.map(|b| Some((strength * overlap(a, b)).round())));
            model.add_table(&[group, other], cells.concat())?;
        }
        placed.push((group, x, y));
    }
    // The microwave oven jams the top of the band.
    model.forbid([model.choice(model.group("cafe")?, "11")?])?;

    let instance = Instance::from(model);
    let best = instance.solve(&Options::default())?.best;
    println!("interference {}", best.objective);
    for (name, channel) in instance.labels(&best) {
        println!("{name:8} channel {channel}");
    }
    Ok(())
}
