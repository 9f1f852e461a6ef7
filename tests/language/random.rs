//! Random `poly` models over every construct, each with a plain function that gives its value.

use std::rc::Rc;

use crate::support::*;

pub const HEAD: &str = "poly 1\nbinary x y\nspin s\ninteger n : -2..2\ninteger m : 0..3\ngroup a : r g b\ngroup c : b r\n";
pub const SIZES: [usize; 7] = [2, 2, 2, 5, 4, 3, 2];

type Value = dyn Fn(&[u32]) -> f64;

/// Weights are halves, which doubles add exactly.
#[derive(Clone)]
pub struct Piece {
    pub text: String,
    pub value: Rc<Value>,
}

fn piece(text: impl ToString, value: impl Fn(&[u32]) -> f64 + 'static) -> Piece {
    Piece { text: text.to_string(), value: Rc::new(value) }
}

fn truth(text: impl ToString, holds: impl Fn(&[u32]) -> bool + 'static) -> Piece {
    piece(text, move |at| holds(at).into())
}

fn call(name: &str, pieces: Vec<Piece>, of: fn(Vec<f64>) -> f64) -> Piece {
    let texts: Vec<_> = pieces.iter().map(|it| &*it.text).collect();
    piece(format!("{name}({})", texts.join(", ")), move |at| {
        of(pieces.iter().map(|it| (it.value)(at)).collect())
    })
}

fn several(random: &mut Random, depth: u32, draw: fn(&mut Random, u32) -> Piece) -> Vec<Piece> {
    (0..random.random_range(1..4)).map(|_| draw(random, depth)).collect()
}

fn factor(random: &mut Random, depth: u32) -> Piece {
    let inner = depth.saturating_sub(1);
    match random.random_range(0..if depth == 0 { 5 } else { 11 }) {
        0 => piece("n", |at| f64::from(at[3]) - 2.0),
        1 => piece("m", |at| at[4].into()),
        2 => piece("s", |at| 2.0 * f64::from(at[2]) - 1.0),
        3 | 4 => literal(random),
        5 => {
            call("max", several(random, inner, sum), |all| all.into_iter().fold(f64::MIN, f64::max))
        }
        6 => {
            call("min", several(random, inner, sum), |all| all.into_iter().fold(f64::MAX, f64::min))
        }
        7 => call("abs", vec![sum(random, inner)], |all| all[0].abs()),
        8 => call("count", several(random, inner, condition), |all| all.iter().sum()),
        9 => {
            let cells = [0; 6].map(|_| sum(random, 0));
            let texts: Vec<_> = cells.iter().map(|it| &*it.text).collect();
            piece(format!("lookup(a c : {})", texts.join(", ")), move |at| {
                (cells[(2 * at[5] + at[6]) as usize].value)(at)
            })
        }
        _ => call("", vec![condition(random, inner)], |all| all[0]),
    }
}

fn literal(random: &mut Random) -> Piece {
    let all = [
        ("x", 0, 1, true),
        ("!y", 1, 1, false),
        ("a=g", 5, 1, true),
        ("a!=r", 5, 0, false),
        ("c=r", 6, 1, true),
        ("m=2", 4, 2, true),
    ];
    let (text, group, choice, is) = all[random.random_range(0..all.len())];
    truth(text, move |at| (at[group] == choice) == is)
}

pub fn sum(random: &mut Random, depth: u32) -> Piece {
    let mut total = piece("", |_| 0.0);
    for _ in 0..random.random_range(1..4) {
        let weight = f64::from(random.random_range(-4..5))
            / if random.random_bool(0.15) { 2.0 } else { 1.0 };
        let count = [0, 1, 1, 1, 1, 1, 1, 2][random.random_range(0..8)];
        let factors: Vec<_> = (0..count).map(|_| factor(random, depth)).collect();
        let texts: Vec<_> = factors.iter().map(|it| &*it.text).collect();
        let text = format!(
            "{} {} {} {}",
            total.text,
            if weight < 0.0 { "-" } else { "+" },
            weight.abs(),
            texts.join(" ")
        );
        total = piece(text.trim(), move |at| {
            (total.value)(at) + weight * factors.iter().map(|it| (it.value)(at)).product::<f64>()
        });
    }
    total
}

/// A comparison, and what it costs as a soft row of price 1.
pub fn comparison(random: &mut Random, depth: u32) -> (Piece, Piece) {
    let (left, right) = (sum(random, depth), sum(random, 0));
    let relation = ["<=", ">=", "=", "<", ">", "!="][random.random_range(0..6)];
    let text = format!("{} {relation} {}", left.text, right.text);
    let cost = piece("", move |at| {
        let above = (left.value)(at) - (right.value)(at);
        match relation {
            "<=" => above.max(0.0),
            ">=" => (-above).max(0.0),
            "=" => above.abs(),
            "<" => (above >= 0.0).into(),
            ">" => (above <= 0.0).into(),
            _ => (above == 0.0).into(),
        }
    });
    let own = cost.clone();
    (truth(text, move |at| (own.value)(at) == 0.0), cost)
}

pub fn condition(random: &mut Random, depth: u32) -> Piece {
    let inner = depth.saturating_sub(1);
    let same = |at: &[u32]| ["r", "g", "b"][at[5] as usize] == ["b", "r"][at[6] as usize];
    match random.random_range(0..if depth == 0 { 6 } else { 9 }) {
        0 => literal(random),
        1 => truth("a = c", same),
        2 => truth("c != a", move |at| !same(at)),
        3..6 => comparison(random, inner).0,
        6 => call("any", several(random, inner, condition), |all| all.contains(&1.0).into()),
        7 => call("all", several(random, inner, condition), |all| (!all.contains(&0.0)).into()),
        _ => call("!", vec![condition(random, inner)], |all| 1.0 - all[0]),
    }
}

/// A model, whose rows are 1 where they hold.
pub struct Sample {
    pub text: String,
    pub sign: f64,
    pub costs: Vec<Piece>,
    pub rows: Vec<Piece>,
}

impl Sample {
    pub fn new(seed: u64, rows: usize) -> Self {
        let (mut random, sign) = (random(seed), [1.0, -1.0][seed as usize % 2]);
        let (shared, own) = (sum(&mut random, 1), sum(&mut random, 2));
        let sense = if sign > 0.0 { "minimize" } else { "maximize" };
        let text = format!(
            "{HEAD}{sense}\nlet v : {}\ncost first : 2 v\ncost second : {}\n",
            shared.text, own.text
        );
        let mut sample = Self {
            text,
            sign,
            costs: vec![piece("", move |at| 2.0 * (shared.value)(at)), own],
            rows: Vec::new(),
        };
        for number in 0..rows {
            let premise = random.random_bool(0.4).then(|| condition(&mut random, 1));
            let clause = premise.as_ref().map_or(String::new(), |it| format!(" if {}", it.text));
            let applies = move |at: &[u32]| premise.as_ref().map_or(1.0, |it| (it.value)(at));
            let (holds, cost) = comparison(&mut random, 1);
            if random.random_bool(0.25) {
                sample.text += &format!("soft 1.5 r{number} : {}{clause}\n", holds.text);
                sample.costs.push(piece("", move |at| sign * 1.5 * applies(at) * (cost.value)(at)));
                continue;
            }
            let holds = match random.random_range(0..6) {
                0 => {
                    call("any", several(&mut random, 1, condition), |all| all.contains(&1.0).into())
                }
                1 => truth("a != c", |at| {
                    ["r", "g", "b"][at[5] as usize] != ["b", "r"][at[6] as usize]
                }),
                _ => holds,
            };
            sample.text += &format!("row r{number} : {}{clause}\n", holds.text);
            sample.rows.push(truth(format!("`r{number}`"), move |at| {
                applies(at) == 0.0 || (holds.value)(at) == 1.0
            }));
        }
        sample
    }

    /// `None` if it is infeasible.
    pub fn value(&self, at: &[u32]) -> Option<f64> {
        self.rows
            .iter()
            .all(|it| (it.value)(at) == 1.0)
            .then(|| self.costs.iter().map(|it| (it.value)(at)).sum())
    }

    /// The best value among the assignments that are `allowed`.
    pub fn optimum(&self, allowed: impl Fn(&[u32]) -> bool) -> Option<f64> {
        let all = assignments(&SIZES).into_iter().filter(|it| allowed(it));
        all.filter_map(|it| self.value(&it))
            .min_by(|a, b| (self.sign * a).total_cmp(&(self.sign * b)))
    }
}
