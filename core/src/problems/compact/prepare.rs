//! From a cut or a network to its compact form.

use bytemuck::Zeroable;

use super::layout::{CUT, Header, MAXIMIZE, MINIMIZE, VERSION};
use super::{Compact, room};
use crate::error::require;
use crate::kernels::links::degree_root;
use crate::kernels::ternary::LARGEST_COST;
use crate::packing::Packing;
use crate::problems::prepared::{Writer, halves, seal, word};
use crate::{Cut, Error, Index, Narrow, Network, Pairwise, Sense, Weight, Weights};

/// What a compact form is made from.
struct Source<'a, P, W> {
    problem: &'a P,
    goal: u16,
    choices: usize,
    constant: i64,
    /// For each choice, or none.
    costs: &'a [W],
    /// The one table, or none.
    cells: &'a [W],
}

impl<S: Weights<Exact: Weight<Sum = i64>>> Cut<'_, S> {
    /// This cut in its [`Compact`] form, written into the start of `words` and `weights`.
    ///
    /// For n vertices and m edges it takes 25 + n + 2m words, n more in two parts, and 2m weights. The
    /// errors are [`Error::Full`] if there is no room, [`Error::TooLarge`] for too many parts or over
    /// 32,767 edges, and [`Error::BadWeight`] for weights that `W` or the packing cannot hold.
    pub fn compact<'r, W: Narrow, F: Packing>(
        &self,
        words: &'r mut [u16],
        weights: &'r mut [W],
    ) -> Result<Compact<'r, &'r mut [W], F>, Error> {
        let (choices, none): (_, &[S::Exact]) = (self.parts(), &[]);
        let source =
            Source { problem: self, goal: CUT, choices, constant: 0, costs: none, cells: none };
        source.write(|vertex| self.edges_at(vertex), words, weights)
    }
}

impl<I: Index, S: Weights<Exact: Weight<Sum = i64>>> Network<'_, I, S> {
    /// This network in its [`Compact`] form, as [`Cut::compact`] gives it, with a further weight for
    /// each choice and up to 64 words for a table.
    ///
    /// All groups must have one size, and all links one table or none. That table must be symmetric,
    /// with no negative cell. Any other network is [`Error::TooLarge`].
    pub fn compact<'r, W: Narrow, F: Packing>(
        &self,
        words: &'r mut [u16],
        weights: &'r mut [W],
    ) -> Result<Compact<'r, &'r mut [W], F, false>, Error> {
        let (choices, constant, costs, cells) = self.uniform_parts().ok_or(Error::TooLarge)?;
        let goal = if crate::Problem::sense(self) == Sense::Minimize { MINIMIZE } else { MAXIMIZE };
        let source = Source { problem: self, goal, choices, constant, costs, cells };
        source.write(|group| self.factors_at(group), words, weights)
    }
}

impl<P: Pairwise, V: Weight> Source<'_, P, V> {
    fn write<'r, W: Narrow, F: Packing, const IS_CUT: bool, L: Iterator<Item = (usize, V)>>(
        &self,
        links: impl Fn(usize) -> L,
        words: &'r mut [u16],
        weights: &'r mut [W],
    ) -> Result<Compact<'r, &'r mut [W], F, IS_CUT>, Error> {
        let (mut header, groups) = (self.header::<F>()?, 0..self.problem.groups());
        let (mut words, mut weights) = (Writer::new(words), Writer::new(weights));
        words.extend(bytemuck::must_cast_slice(&[header]).iter().copied())?;
        words.push(0)?;
        let stored = |weight: V| {
            let weight = weight.to_whole();
            W::of(if self.goal == MAXIMIZE { weight.saturating_neg() } else { weight })
        };
        for group in groups.clone() {
            // The original would round its weights, and give other answers.
            let load = self.problem.load(group);
            require(load.links.saturating_add(load.own) <= LARGEST_COST.into(), Error::BadWeight)?;
            links(group).try_for_each(|link| weights.push(stored(link.1)?))?;
            words.push(word(weights.len())?)?;
        }
        self.costs.iter().try_for_each(|&cost| weights.push(stored(cost)?))?;
        let loads = groups.clone().filter(|_| F::IS_SPIN);
        words.extend(loads.map(|group| self.problem.load(group).links as u16))?;
        for line in self.cells.chunks(self.choices.max(1)) {
            let cell = |lane| line.get(lane).map_or(0, |cell: &V| cell.to_whole() as u16);
            words.extend((0..F::CHOICES).map(cell))?;
        }
        words.extend(groups.flat_map(links).map(|link| link.0 as u16))?;

        let (words, weights) = (words.finish(), weights.finish());
        Compact::<&[W], F, IS_CUT>::trusted(words, weights)?.complete(&mut header)?;
        words
            .iter_mut()
            .zip(bytemuck::must_cast_slice(&[header]))
            .for_each(|(to, from)| *to = *from);
        seal(words, weights);
        Compact::parse(words, weights).ok_or(Error::Malformed)
    }

    /// All but what follows from the weights.
    fn header<F: Packing>(&self) -> Result<Header, Error> {
        let (choices, cell) =
            (self.choices, |at: usize| self.cells.get(at).map(|it| it.to_whole()));
        require(self.problem.has_spins() == F::IS_SPIN, Error::TooLarge)?;
        require((2..=F::CHOICES).contains(&choices), Error::TooLarge)?;
        require(self.constant.unsigned_abs() < 1 << 28, Error::BadWeight)?;
        let (mut largest, mut heaviest) = (1, 1);
        for own in 0..choices {
            let mut sum = 0;
            for other in 0..choices {
                let weight = cell(own * choices + other);
                require(weight == cell(other * choices + own), Error::TooLarge)?;
                let weight = weight.unwrap_or(0);
                require(weight >= 0, Error::TooLarge)?;
                require(weight <= LARGEST_COST.into(), Error::BadWeight)?;
                (largest, sum) = (largest.max(weight as u16), sum + weight as u16);
            }
            heaviest = heaviest.max(sum);
        }
        Ok(Header {
            version: VERSION,
            lanes: F::CHOICES as u16,
            goal: self.goal,
            groups: word(self.problem.groups())?,
            choices: choices as u16,
            table_words: if self.cells.is_empty() { 0 } else { (choices * F::CHOICES) as u16 },
            largest_cell: largest,
            heaviest_line: heaviest,
            share: self.problem.typical_share() as u16,
            constant: halves(self.constant as i32),
            ..Header::zeroed()
        })
    }
}

impl<W: Narrow, F: Packing, const IS_CUT: bool> Compact<'_, &[W], F, IS_CUT> {
    /// Adds to a `header` what follows from the weights.
    fn complete(mut self, header: &mut Header) -> Result<(), Error> {
        let constant = crate::problems::prepared::joined(header.constant);
        header.root = degree_root(self.neighbours.len() as u32, self.groups() as u32) as u16;
        (self.totals.base, self.totals.first_value) = (constant << u32::from(F::IS_SPIN), constant);
        let (whole, mut below, mut above) = (self, 0, 0);
        for group in 0..whole.groups() {
            let ([down, up], (neighbours, factors)) =
                (whole.reach(group, (usize::MAX, 0)), whole.links(group));
            require(down.saturating_add(up) <= room::<F>(), Error::BadWeight)?;
            (below, above) = (below.max(down), above.max(up));
            let own = neighbours.iter().zip(factors).filter(|link| usize::from(*link.0) < group);
            own.for_each(|link| self.count_link(0, link.1.get()));
            for (choice, cost) in whole.costs(group).iter().enumerate() {
                self.count_cost(choice, cost.get());
            }
        }
        if !F::IS_SPIN {
            // Weights mostly keep their signs as they change, so each side has its share of what is spare.
            let spare = room::<F>().checked_sub(below + above).ok_or(Error::BadWeight)?;
            header.bias =
                (below + spare * (4 * below + above + 1) / (5 * (below + above) + 2)) as u16;
        }
        header.totals = bytemuck::must_cast::<_, [i32; 4]>(self.totals).map(halves);
        Ok(())
    }
}
