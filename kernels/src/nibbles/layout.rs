//! From a cut to classes of vertices, and lists of rows.

use polychoice_core::nibbles::{Class, DIGIT_BITS, LARGEST_LOAD, NARROW_LOAD, Row, Tables};

use crate::CutTables;

/// The heaviest vertex of a class has at most one part in so many more than the lightest.
const SPREAD: u32 = 10;
/// What a digit costs a vertex beside its entries, and what any do, in entries.
const DIGIT_COST: u32 = 10;
const WIDTH_COST: u32 = 12;

/// A cut with whole weights, whose vertices are sorted by the sums of their magnitudes.
pub struct NibbleCut {
    /// The vertex at each place. The pinned one has none.
    pub(super) order: Vec<u32>,
    pub(super) vertices: usize,
    /// What a trial's energy lacks of four times its cost.
    pub(super) constant: i64,
    slots: usize,
    classes: Vec<Class>,
    places: Vec<u32>,
    lengths: Vec<u32>,
    bases: Vec<u32>,
    own_costs: Vec<i16>,
    mirror: usize,
    norm: u32,
    grain: u32,
}

/// What the weights of one vertex come to.
#[derive(Clone, Copy, Default)]
struct Load {
    links: u32,
    own: u32,
    /// 0 if repeats are quicker, and fit bytes.
    digits: u32,
}

/// A cut's weights as whole numbers, without those of the pinned vertex.
struct Whole<'a> {
    cut: CutTables<'a>,
    weights: Vec<i16>,
    /// Whether each is 1 or -1.
    are_units: bool,
    own_costs: Vec<i32>,
    slots: usize,
    constant: i64,
}

impl<'a> Whole<'a> {
    fn new(cut: CutTables<'a>, grain: f64, pinned: Option<usize>) -> Self {
        // Halves round away from zero, without a call into the maths library.
        let whole = |weight: f64| (weight * (1.0 / grain) + 0.5f64.copysign(weight)) as i32;
        let slots = if cut.parts == 2 { 1 } else { cut.parts };
        let weights = Vec::from_iter(cut.weights.iter().map(|&it| rounded(it * (1.0 / grain))));
        let constant = -weights.iter().map(|&it| i64::from(it)).sum::<i64>();
        let are_units =
            pinned.is_none() && weights.iter().fold(true, |all, it| all & (it.unsigned_abs() == 1));
        let mut own = Self {
            cut,
            weights,
            are_units,
            own_costs: vec![0; slots * cut.ends.len()],
            slots,
            constant,
        };
        for (costs, gains) in own.own_costs.chunks_mut(slots).zip(cut.gains.chunks(cut.parts)) {
            if let ([cost], &[first, second]) = (&mut *costs, gains) {
                *cost = whole(first).saturating_sub(whole(second));
                own.constant -= 2 * (i64::from(whole(first)) + i64::from(whole(second)));
            } else {
                costs
                    .iter_mut()
                    .zip(gains)
                    .for_each(|(cost, &gain)| *cost = whole(gain).saturating_mul(-2));
            }
        }
        if let Some(pinned) = pinned {
            own.constant -= 2 * i64::from(std::mem::take(&mut own.own_costs[pinned]));
            for entry in own.list(pinned) {
                let other = cut.neighbours[entry] as usize;
                let list = own.list(other);
                let back =
                    list.start + cut.neighbours[list].partition_point(|&it| (it as usize) < pinned);
                own.own_costs[other] =
                    own.own_costs[other].saturating_sub(own.weights[entry].into());
                (own.weights[entry], own.weights[back]) = (0, 0);
            }
        }
        own
    }

    fn list(&self, vertex: usize) -> std::ops::Range<usize> {
        let ends = self.cut.ends;
        vertex.checked_sub(1).map_or(0, |it| ends[it] as usize)..ends[vertex] as usize
    }

    fn load(&self, vertex: usize) -> Load {
        let magnitudes =
            self.weights[self.list(vertex)].iter().map(|it| u32::from(it.unsigned_abs()));
        let links = magnitudes.clone().map(u64::from).sum::<u64>().min(1 << 30) as u32;
        let largest = magnitudes.clone().fold(0, u32::max);
        let own =
            self.own_costs[vertex * self.slots..][..self.slots].iter().map(|it| it.unsigned_abs());
        let (own, digits) = (own.max().unwrap_or(0), digit_count(largest));
        let entries = || {
            magnitudes
                .map(|it| {
                    (0..digits)
                        .map(|place| digit(it as i32, place, digits).unsigned_abs())
                        .sum::<u32>()
                })
                .sum::<u32>()
        };
        let is_narrow = links.saturating_add(own) <= NARROW_LOAD
            && (digits == 1 || links <= entries() + DIGIT_COST * digits + WIDTH_COST);
        Load { links, own, digits: if is_narrow { 0 } else { digits } }
    }
}

/// The nearest whole number, within the range of 16 bits. Unlike a cast, this is done in vectors.
fn rounded(weight: f64) -> i16 {
    const LARGEST: f64 = i16::MAX as f64;
    /// In a sum with this, the lowest bit is a unit.
    const SHIFTER: f64 = (3u64 << 51) as f64;
    let weight = if weight < LARGEST { weight } else { LARGEST };
    ((if weight > -LARGEST { weight } else { -LARGEST }) + SHIFTER).to_bits() as i16
}

/// The highest digit may be as large as 4, which costs less than one more would.
fn digit_count(magnitude: u32) -> u32 {
    1 + (magnitude.max(1) - 1).max(1).ilog2() / DIGIT_BITS
}

/// One of so many `digits` of a `weight`. All but the highest are from -2 to 1, times the weight's sign.
fn digit(weight: i32, place: u32, digits: u32) -> i32 {
    // Adding 1 to each lower digit first, and taking it off again, centres them.
    let rest = (weight.abs() + (((1 << (DIGIT_BITS * (digits - 1))) - 1) & 0x5555))
        >> (DIGIT_BITS * place);
    weight.signum() * if place + 1 == digits { rest } else { (rest & 3) - 1 }
}

impl NibbleCut {
    /// The `cut` with its weights in `grain`s. A `pinned` vertex, of a cut in two, stays in part 0.
    /// `None` if some field could overflow.
    pub fn new(cut: CutTables, grain: f64, pinned: Option<usize>) -> Option<Self> {
        let (whole, vertices) = (Whole::new(cut, grain, pinned), cut.ends.len());
        let (loads, slots) = (Vec::from_iter((0..vertices).map(|it| whole.load(it))), whole.slots);
        let whole_load = |load: &Load| u64::from(load.links) + u64::from(load.own);
        let total: u64 = loads.iter().map(whole_load).sum();
        let fits = loads.iter().all(|it| whole_load(it) <= LARGEST_LOAD.into())
            && total < 1 << 30
            && (2 * vertices + 1) * slots * size_of::<Row>() <= u32::MAX as usize;
        fits.then_some(())?;

        let order = sorted(&loads, pinned);
        let has_mirror = loads.iter().any(|it| it.digits > 1)
            || whole.weights.iter().fold(0, |signs, &it| signs | it) < 0;
        let entries = whole.weights.iter().filter(|&&it| it != 0).count().max(1) as f64;
        let links = loads.iter().map(|it| f64::from(it.links)).sum::<f64>();
        let (root, grain) =
            ((entries / order.len().max(1) as f64).max(1.0).sqrt(), (links / entries).max(1.0));
        let mut own = Self {
            vertices,
            constant: whole.constant,
            slots,
            classes: Vec::new(),
            places: Vec::with_capacity(whole.weights.len() * 9 / 8),
            lengths: Vec::new(),
            bases: Vec::with_capacity(order.len() * slots),
            own_costs: Vec::new(),
            mirror: if has_mirror { order.len() * slots } else { 0 },
            norm: (256.0 * grain * root) as u32,
            grain: (256.0 * grain) as u32,
            order: Vec::new(),
        };
        let mut rows = vec![0; vertices];
        for (place, &vertex) in order.iter().enumerate() {
            rows[vertex as usize] = (place * slots * size_of::<Row>()) as u32;
        }
        let (has_own_costs, mut rest) = (loads.iter().any(|it| it.own > 0), &order[..]);
        while let Some(&first) = rest.first() {
            let first = loads[first as usize];
            let is_alike = |&&vertex: &&u32| {
                let load = loads[vertex as usize];
                (load.digits == 0) == (first.digits == 0)
                    && load.links <= first.links + first.links / SPREAD
            };
            let members = rest.split_off(..rest.iter().take_while(is_alike).count())?;
            let class = class_of(members.iter().map(|&it| loads[it as usize]), root);
            own.classes.push(class);
            for &vertex in members {
                let vertex = vertex as usize;
                let listed = own.write_lists(&whole, vertex, &class, &rows, order.len());
                for &cost in &whole.own_costs[vertex * slots..][..slots] {
                    let base = (cost - listed) as u32;
                    own.bases.push(if class.digits == 0 {
                        (base & 0xff) * 0x0101_0101
                    } else {
                        (base & 0xffff) * 0x1_0001
                    });
                    own.own_costs.extend(has_own_costs.then_some(cost as i16));
                }
            }
        }
        Some(Self { order, ..own })
    }

    /// Returns what levels of 1 would add up to.
    fn write_lists(
        &mut self,
        whole: &Whole,
        vertex: usize,
        class: &Class,
        rows: &[u32],
        count: usize,
    ) -> i32 {
        let list = whole.list(vertex);
        let edges = whole.cut.neighbours[list.clone()].iter().zip(&whole.weights[list]);
        let (mirror, mut listed) = ((self.mirror * size_of::<Row>()) as u32, 0);
        for place in (0..class.digits.max(1)).rev() {
            let first = self.places.len();
            if whole.are_units {
                self.places.extend(
                    edges
                        .clone()
                        .map(|(&other, &it)| rows[other as usize] + (mirror & (it >> 15) as u32)),
                );
            }
            for (&other, &weight) in
                edges.clone().take(if whole.are_units { 0 } else { usize::MAX })
            {
                let times = if class.digits <= 1 {
                    weight.into()
                } else {
                    digit(weight.into(), place, class.digits)
                };
                let row = rows[other as usize] + mirror * u32::from(times < 0);
                match times.unsigned_abs() {
                    1 => self.places.push(row),
                    times => self.places.extend(std::iter::repeat_n(row, times as usize)),
                }
            }
            let length = self.places.len() - first;
            listed = (listed << DIGIT_BITS) + length as i32;
            if class.digits == 0 {
                let zeros = (count * self.slots * size_of::<Row>()) as u32 + mirror;
                self.places.resize(first + class.length as usize, zeros);
            } else {
                self.lengths.push(length as u32);
            }
        }
        listed
    }

    pub(super) fn tables(&self) -> Tables<'_> {
        let Self { slots, mirror, norm, grain, .. } = *self;
        let Self { classes, places, lengths, bases, own_costs, .. } = self;
        Tables { slots, classes, places, lengths, bases, own_costs, mirror, norm, grain }
    }

    /// The edges at a vertex.
    pub fn mean_degree(&self) -> f64 {
        (f64::from(self.norm) / f64::from(self.grain)).powi(2)
    }

    /// The number of parts.
    pub fn parts(&self) -> usize {
        self.slots.max(2)
    }

    /// The work of a sweep, in nanoseconds of a fast core.
    pub fn sweep_work(&self) -> f64 {
        /// The bytes of levels beyond which most neighbours are a trip to the next cache, and what that adds.
        const CACHES: [(usize, f64); 3] = [(1 << 16, 0.1), (1 << 19, 0.3), (8 << 20, 1.5)];
        let bytes = size_of::<Row>() * self.tables().rows();
        let entry = 0.25 + CACHES.iter().filter(|it| bytes > it.0).map(|it| it.1).sum::<f64>();
        let lists = entry * self.places.len() as f64 + 4.0 * self.lengths.len() as f64;
        self.slots as f64 * lists + 3.5 * self.bases.len() as f64 + 15.0 * self.classes.len() as f64
    }
}

/// The narrow vertices by their loads, and then the others. Equal ones keep their order.
fn sorted(loads: &[Load], pinned: Option<usize>) -> Vec<u32> {
    let key =
        |load: &Load| (load.links + if load.digits == 0 { 0 } else { NARROW_LOAD + 1 }) as usize;
    let free = || loads.iter().map(key).enumerate().filter(|it| Some(it.0) != pinned);
    let mut next = vec![0u32; free().map(|it| it.1).max().unwrap_or(0) + 1];
    free().for_each(|(_, key)| next[key] += 1);
    let count = next.iter_mut().fold(0, |total, next| total + std::mem::replace(next, total));
    let mut order = vec![0; count as usize];
    for (vertex, key) in free() {
        order[next[key] as usize] = vertex as u32;
        next[key] += 1;
    }
    order
}

/// The mean degree of the graph has this `root`.
fn class_of(loads: impl ExactSizeIterator<Item = Load> + Clone, root: f64) -> Class {
    let most = |part: fn(Load) -> u32| loads.clone().map(part).max().unwrap_or(0);
    let mean = loads.clone().map(|it| f64::from(it.links)).sum::<f64>() / loads.len() as f64;
    Class {
        vertices: loads.len() as u32,
        digits: most(|it| it.digits),
        length: most(|it| it.links),
        norm: (256.0 * mean / root) as u32,
        largest: most(|it| it.links + 2 * it.own),
    }
}
