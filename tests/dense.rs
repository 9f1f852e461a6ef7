//! Models that are solved on a matrix, and files that are read straight into one.

use std::fmt::Write;

use polychoice::{Format, Graph, Input, Instance, Method, Options, ReadOptions, Sense, Vartype};

use crate::support::*;

/// Enough for a file to be read into a matrix.
const ORDER: usize = 460;

/// The upper triangle, with its diagonal.
fn triples(most: i64) -> Edges {
    let (random, pairs) =
        (&mut random(1), (0..ORDER).flat_map(|i| (i..ORDER).map(move |j| (i, j))));
    pairs
        .map(|(i, j)| (i, j, random.random_range(1..=most) * [-1, 1][random.random_range(0..2)]))
        .collect()
}

fn listed(header: &str, triples: &Edges, label: impl Fn(usize) -> usize) -> String {
    triples.iter().fold(format!("{header}\n"), |mut text, &(i, j, weight)| {
        writeln!(text, "{} {} {weight}", label(i), label(j)).unwrap();
        text
    })
}

fn read(
    text: &str,
    format: Format,
    sense: Sense,
    vartype: Option<Vartype>,
) -> Result<Instance, polychoice::Error> {
    let mut options = ReadOptions::default();
    (options.format, options.sense, options.vartype) = (Some(format), Some(sense), vartype);
    Ok(Input::parse("file", text, &options)?.instance)
}

fn bqp(triples: &Edges) -> String {
    listed(&format!("{ORDER} {}", triples.len()), triples, |it| it + 1)
}

fn qubo(triples: &Edges) -> String {
    listed(&format!("p qubo 0 {ORDER} {ORDER} {}", triples.len() - ORDER), triples, |it| it)
}

#[test]
fn each_format_gives_the_values_of_its_terms() {
    let (small, wide, huge) = (triples(100), triples(9000), triples(1 << 20));
    let market = format!(
        "%%MatrixMarket matrix coordinate integer general\n{ORDER} {ORDER} {}",
        small.len()
    );
    type Term = fn(bool, [i64; 2]) -> i64;
    let (once, twice): (Term, Term) =
        (|_, [a, b]| a * b, |is_own, [a, b]| a * b * if is_own { 1 } else { 2 });
    let (linear, constant): (Term, Term) = (
        |is_own, [a, b]| (2 * a - 1) * if is_own { 1 } else { 2 * b - 1 },
        |_, [a, b]| (2 * a - 1) * (2 * b - 1),
    );
    let cases = [
        (bqp(&small), Format::Bqp, None, &small, twice, 0),
        (bqp(&huge), Format::Bqp, None, &huge, twice, 0),
        (qubo(&wide) + "c offset = 5\n", Format::Qubo, None, &wide, once, 5),
        (listed("# vartype=SPIN", &small, |it| it * it * 40), Format::Coo, None, &small, linear, 0),
        (
            listed(&market, &small, |it| it + 1),
            Format::Matrix,
            Some(Vartype::Spin),
            &small,
            constant,
            0,
        ),
    ];
    for ((text, format, vartype, triples, term, offset), sense) in
        cases.into_iter().zip([Sense::Maximize, Sense::Minimize].into_iter().cycle())
    {
        let instance = read(&text, format, sense, vartype).unwrap();
        let value = |x: &[u32]| {
            offset
                + triples
                    .iter()
                    .map(|&(i, j, it)| it * term(i == j, [x[i], x[j]].map(i64::from)))
                    .sum::<i64>()
        };
        let solution = instance.solve(&Options::default().with_trials(4)).unwrap();
        let mut best = solution.best.assignment;
        assert_eq!(solution.best.objective, value(&best).into(), "{format}");
        assert!(solution.plan.iter().any(|step| step.name == "dense-matrix"));
        assert!(
            instance
                .to_string()
                .contains(&format!("{} terms", triples.len() + usize::from(offset != 0)))
        );
        for bit in 0..10 {
            best[bit] ^= 1;
            let flipped = instance.evaluate(best.clone()).unwrap().objective;
            assert!(
                flipped == value(&best).into() && !sense.prefers(flipped, solution.best.objective)
            );
            best[bit] ^= 1;
        }
    }
}

#[test]
fn a_flaw_in_a_large_file_is_named_with_its_line() {
    let (triples, last) = (triples(100), ORDER * (ORDER + 1) / 2 + 1);
    let with = |place: usize, triple| {
        let mut triples = triples.clone();
        triples[place] = triple;
        triples
    };
    let cases = [
        (bqp(&with(9, (1, 0, 0))), Format::Bqp, "already on line 3", 11),
        (bqp(&with(9, (ORDER, 0, 1))), Format::Bqp, "out of the range", 11),
        (bqp(&triples) + "1 1 1\n", Format::Bqp, "more entries", last + 1),
        (
            bqp(&triples).replace(&format!("\n{ORDER} {ORDER} "), "\n#"),
            Format::Bqp,
            "but the file has",
            1,
        ),
        (
            qubo(&triples).replace(
                &format!("{ORDER} {}", last - 1 - ORDER),
                &format!("{} {}", ORDER - 1, last - ORDER),
            ),
            Format::Qubo,
            "more diagonal",
            last,
        ),
        (listed("# vartype=BINARY", &triples, |it| it) + "1 2 x\n", Format::Coo, "`x`", last + 1),
    ];
    for (text, format, cause, line) in cases {
        let error = read(&text, format, Sense::Minimize, None).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains(&format!("{line}:")), "{error}");
    }
}

#[test]
fn a_matrix_serves_whatever_needs_its_terms() {
    let folder = Folder::with("dense.qubo", qubo(&triples(100)));
    let best =
        folder.answer("solve dense.qubo --trials 16 -o best.json")["objective"].as_i64().unwrap();
    assert_eq!(folder.answer("check dense.qubo best.json")["objective"], best);
    assert_eq!(
        folder.answer("solve dense.qubo --trials 1 --start best.json --without integer-ode")["objective"],
        best
    );
    let trial = folder.answer("solve dense.qubo --trials 1 --method integer")["objective"]
        .as_i64()
        .unwrap();
    assert!(trial < best * 9 / 10, "{trial} {best}");
    assert_eq!(folder.run("export dense.qubo --lang c --method integer").status, Some(0));
}

#[test]
fn terms_of_no_weight_are_exported_too() {
    let mut triples = triples(100);
    let size = |triples: &Edges| {
        let exported = Folder::with("q.qubo", qubo(triples))
            .run("export q.qubo --lang c --method inertial")
            .stderr;
        exported
            .split(" bytes")
            .next()
            .and_then(|it| it.rsplit(' ').next()?.parse::<usize>().ok())
            .unwrap()
    };
    let whole = size(&triples);
    triples.iter_mut().step_by(7).for_each(|triple| triple.2 = 0);
    assert_eq!(size(&triples), whole);
}

#[test]
fn a_dense_cut_has_the_same_answer_everywhere_and_is_as_good_as_on_lists() {
    for scale in [1.0, 0.123_456_789] {
        let edges = random_edges(&mut random(2), 220, 24_000).into_iter().enumerate();
        let edges =
            edges.map(|(place, (u, v, it))| (u, v, it as f64 * f64::powi(scale, place as i32 % 2)));
        let instance = Instance::cut(Graph::from_edges(edges).unwrap(), 2).unwrap();
        assert_same_everywhere(&instance, Method::AUTO, 40);
        let options = Options::default().with_trials(256);
        let [matrix, lists] = [options.clone(), options.without(["dense-matrix"])]
            .map(|it| instance.solve(&it).unwrap());
        let has_floats =
            |it: &polychoice::Solution| it.techniques.iter().any(|it| it.name == "float-ode");
        assert!(!has_floats(&matrix) && has_floats(&lists));
        assert_eq!(matrix.best.objective, lists.best.objective);
    }
}
