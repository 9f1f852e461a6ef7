//! Rows by prices, against brute force over a plain account of them.

mod changes;
mod tables;
mod trials;

use polychoice_core::*;

use crate::support::*;

type Changing<W, const LINKS: bool> = Allocation<'static, &'static mut [W], LINKS>;

struct Job {
    pairs: Pairs,
    rows: Vec<(Vec<Addend>, [i32; 2])>,
}

impl Job {
    /// Rows of every relation and sign, with repeats and negations, which some assignment keeps.
    /// Costs and coefficients are of about these `sizes`.
    fn random(random: &mut Random, has_links: bool, sizes: [i32; 2]) -> Self {
        let mut pairs = Pairs::random(random, 8, 0, sizes[0]);
        pairs.links.retain(|_| has_links && random.random());
        let known = Vec::from_iter(pairs.sizes.iter().map(|&it| random.random_range(0..it as u32)));
        let row = |relation| {
            let mut addend = |_| {
                let group = random.random_range(0..8);
                let literal =
                    Literal::is(group as u32, random.random_range(0..pairs.sizes[group] as u32));
                let literal = if random.random_bool(0.2) { !literal } else { literal };
                Addend::new(random.random_range(-sizes[1] / 2..=sizes[1]), literal)
            };
            let addends = Vec::from_iter((0..10).map(&mut addend));
            let sum = sum(&addends, &known);
            (
                addends,
                [[i32::MIN, sum], [sum, i32::MAX], [sum - sizes[1], sum + sizes[1] / 3], [sum; 2]]
                    [relation],
            )
        };
        let rows = (0..if sizes[1] < 10 { 4 } else { 3 }).map(row).collect();
        Self { pairs, rows }
    }

    fn score(&self, x: &[u32]) -> Score<i64> {
        let broken =
            self.rows.iter().filter(|(it, [lower, upper])| !(lower..=upper).contains(&&sum(it, x)));
        Score { value: self.pairs.value(x), violations: broken.count() as u32 }
    }

    fn sense(&self) -> Sense {
        if self.pairs.maximize { Sense::Maximize } else { Sense::Minimize }
    }

    fn optimum(&self) -> Score<i64> {
        let scores = assignments(&self.pairs.sizes).map(|x| self.score(&x));
        scores.reduce(|a, b| if b.beats(&a, self.sense()) { b } else { a }).unwrap()
    }

    fn build<'r, W: Narrow, const LINKS: bool>(
        &self,
        words: &'r mut [u16],
        weights: &'r mut [W],
    ) -> Result<Allocation<'r, &'r mut [W], LINKS>, Error> {
        let Pairs { sizes, costs, links, tables, .. } = &self.pairs;
        let (sizes, costs) = (Vec::from_iter(sizes.iter().map(|&it| it as u32)), costs.concat());
        let rows = Vec::from_iter(
            self.rows.iter().map(|(it, bounds)| DraftRow::new(it, bounds[0]..=bounds[1])),
        );
        let links = Vec::from_iter(
            links.iter().map(|&(u, v, factor, it)| DraftLink::new(u, v, factor, &tables[it])),
        );
        let draft = AllocationDraft::new(self.sense(), &sizes, &costs).with_constant(7);
        draft.with_rows(&rows).with_links(&links).build(words, weights)
    }

    fn problem<W: Narrow, const LINKS: bool>(&self) -> Changing<W, LINKS> {
        self.build(vec![0xa5a5; 2000].leak(), vec![W::wrapped(-1); 400].leak()).unwrap()
    }
}

fn sum(addends: &[Addend], x: &[u32]) -> i32 {
    addends.iter().filter(|it| it.literal.holds(x)).map(|it| it.coefficient).sum()
}
