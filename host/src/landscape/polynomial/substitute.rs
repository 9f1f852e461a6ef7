//! Writing old groups in terms of fewer or smaller new ones. Fixing a group, ruling out a choice
//! and merging groups are all substitutions.

use super::FORBIDDEN;
use super::factors::{Factor, Factors, for_each_cell};
use super::row::Row;
use crate::Literal;

/// What becomes of an old group.
#[derive(Clone)]
pub(crate) enum Image {
    Fixed(u32),
    /// It is this new group.
    Same(u32),
    /// It follows this new group, whose choice `c` stands for its choice `choices[c]`.
    Follows {
        group: u32,
        choices: Vec<u32>,
    },
}

#[derive(Default)]
pub(crate) struct Substitution {
    /// Of the new groups.
    pub(crate) sizes: Vec<u32>,
    pub(crate) images: Vec<Image>,
}

impl Image {
    fn group(&self) -> Option<u32> {
        match *self {
            Self::Fixed(_) => None,
            Self::Same(group) | Self::Follows { group, .. } => Some(group),
        }
    }

    /// Whether no two new choices stand for `old`.
    fn is_telling(&self, old: u32) -> bool {
        let Self::Follows { choices, .. } = self else { return true };
        choices.iter().filter(|&&choice| choice == old).count() == 1
    }

    /// The old choice that this choice of the new group stands for.
    fn stands_for(&self, new: u32) -> u32 {
        match self {
            Self::Fixed(choice) => *choice,
            Self::Same(_) => new,
            Self::Follows { choices, .. } => choices[new as usize],
        }
    }

    fn old_choice(&self, new: &[u32]) -> u32 {
        self.stands_for(self.group().map_or(0, |group| new[group as usize]))
    }

    /// The first new choice that stands for `old`; for a fixed group, any if `old` is its own.
    fn new_choice(&self, old: u32) -> Option<u32> {
        match self {
            Self::Fixed(choice) => (*choice == old).then_some(0),
            Self::Same(_) => Some(old),
            Self::Follows { choices, .. } => {
                choices.iter().position(|&choice| choice == old).map(|at| at as u32)
            }
        }
    }
}

impl Substitution {
    pub(crate) fn identity(sizes: &[u32]) -> Self {
        Self { sizes: sizes.to_vec(), images: (0..sizes.len() as u32).map(Image::Same).collect() }
    }

    /// Adds an old group that keeps these `choices` alone.
    pub(crate) fn keep(&mut self, choices: Vec<u32>) {
        if let [only] = choices[..] {
            return self.images.push(Image::Fixed(only));
        }
        self.sizes.push(choices.len() as u32);
        self.images.push(Image::Follows { group: self.sizes.len() as u32 - 1, choices });
    }

    /// Adds an old group that stays as it is.
    pub(crate) fn keep_whole(&mut self, size: u32) {
        self.images.push(Image::Same(self.sizes.len() as u32));
        self.sizes.push(size);
    }

    pub(crate) fn lift(&self, new: &[u32]) -> Vec<u32> {
        self.images.iter().map(|image| image.old_choice(new)).collect()
    }

    /// The new assignment that lifts to `old`, or failing that, one near it.
    pub(crate) fn restrict(&self, old: &[u32]) -> Vec<u32> {
        let mut new = vec![None; self.sizes.len()];
        // An old choice that only one new choice stands for tells most about its new group.
        for is_telling in [true, false] {
            for (image, &choice) in self.images.iter().zip(old) {
                if let Some(group) =
                    image.group().filter(|_| image.is_telling(choice) == is_telling)
                {
                    new[group as usize] = new[group as usize].or(image.new_choice(choice));
                }
            }
        }
        new.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// The factors over the new groups. The groups of an [`Factor::Allowed`] must have images in which no old choice repeats.
    pub(crate) fn apply(&self, old: &Factors) -> Factors {
        let mut new = Factors {
            sizes: self.sizes.clone(),
            list: Vec::new(),
            rows: old.rows.iter().map(|row| self.row(row)).collect(),
            constant: old.constant,
        };
        let mut scratch = (vec![0; old.sizes.len()], vec![0; new.sizes.len()]);
        for factor in &old.list {
            let restated = match factor {
                Factor::Product { literals, cost } => self
                    .literals(literals)
                    .map(|literals| Factor::Product { literals, cost: *cost }),
                Factor::Spins { spins, literals, cost } => {
                    self.add_spins(spins, literals, *cost, &mut new);
                    None
                }
                Factor::Table { scope, cells } => Some(match self.renumbered(scope) {
                    Some(scope) => Factor::Table { scope, cells: cells.clone() },
                    None => self.table(factor, scope, &old.sizes, &mut scratch),
                }),
                Factor::Allowed { scope, tuples } => self.allowed(scope, tuples, &mut scratch.1),
            };
            match restated {
                Some(Factor::Product { literals, cost })
                    if literals.is_empty() && cost != FORBIDDEN =>
                {
                    new.constant += cost
                }
                other => new.list.extend(other),
            }
        }
        new
    }

    fn row(&self, old: &Row) -> Row {
        let (mut terms, mut constant) = (Vec::new(), 0);
        for run in old.runs() {
            let weight = |choice: u32| {
                run.binary_search_by_key(&choice, |term| term.0.choice).map_or(0, |at| run[at].1)
            };
            match &self.images[run[0].0.group as usize] {
                Image::Fixed(choice) => constant += weight(*choice),
                &Image::Same(group) => {
                    terms.extend(run.iter().map(|&(it, weight)| (Literal { group, ..it }, weight)))
                }
                Image::Follows { group, choices } => {
                    let all = (0..)
                        .zip(choices)
                        .map(|(new, &old)| (Literal::is(*group, new), weight(old)));
                    terms.extend(all.filter(|term| term.1 != 0));
                }
            }
        }
        old.with_terms(terms, constant)
    }

    /// `None` if they can never all hold.
    fn literals(&self, old: &[Literal]) -> Option<Vec<Literal>> {
        let mut new = Vec::with_capacity(old.len());
        for &literal in old {
            let holds = |choice: u32| (choice == literal.choice) != literal.negated;
            match &self.images[literal.group as usize] {
                Image::Fixed(choice) => holds(*choice).then_some(())?,
                &Image::Same(group) => new.push(Literal { group, ..literal }),
                Image::Follows { group, choices } => {
                    let where_it = |truth: bool| {
                        (0..)
                            .zip(choices)
                            .filter(move |(_, old)| holds(**old) == truth)
                            .map(|(at, _)| at)
                    };
                    let first = where_it(true).next()?;
                    match where_it(true).nth(1) {
                        None => new.push(Literal::is(*group, first)),
                        Some(_) => new
                            .extend(where_it(false).map(|choice| Literal::is_not(*group, choice))),
                    }
                }
            }
        }
        Some(new)
    }

    /// A spin must follow a group of two, if any.
    fn add_spins(&self, old_spins: &[u32], literals: &[Literal], mut cost: f64, new: &mut Factors) {
        let Some(literals) = self.literals(literals) else { return };
        let mut spins = Vec::new();
        for image in old_spins.iter().map(|&spin| &self.images[spin as usize]) {
            // A literal about the spin's new group settles it wherever the term counts.
            let settling = literals.iter().find(|literal| Some(literal.group) == image.group());
            let new_choice =
                settling.map_or(1, |literal| literal.choice ^ u32::from(literal.negated));
            spins.extend(image.group().filter(|_| settling.is_none()));
            cost = if image.stands_for(new_choice) == 1 { cost } else { -cost };
        }
        spins.sort_unstable();
        let odd = spins.chunk_by(PartialEq::eq).filter(|same| same.len() % 2 == 1);
        match odd.map(|same| same[0]).collect::<Vec<_>>() {
            spins if spins.len() > 2 => new.list.push(Factor::Spins { spins, literals, cost }),
            spins => new.multiply_out(&spins, &literals, cost),
        }
    }

    /// The new scope of a table whose cells stay as they are.
    fn renumbered(&self, old: &[u32]) -> Option<Vec<u32>> {
        let same = |&group: &u32| match self.images[group as usize] {
            Image::Same(new) if self.sizes[new as usize] > 1 => Some(new),
            _ => None,
        };
        let scope: Vec<u32> = old.iter().map(same).collect::<Option<_>>()?;
        (!scope.is_empty() && scope.is_sorted_by(|a, b| a < b)).then_some(scope)
    }

    fn scope(&self, old: &[u32]) -> Vec<u32> {
        let groups = old.iter().filter_map(|&group| self.images[group as usize].group());
        let mut scope: Vec<u32> = groups.filter(|&group| self.sizes[group as usize] > 1).collect();
        scope.sort_unstable();
        scope.dedup();
        scope
    }

    fn table(
        &self,
        table: &Factor,
        old_scope: &[u32],
        old_sizes: &[u32],
        (old, new): &mut (Vec<u32>, Vec<u32>),
    ) -> Factor {
        let (scope, mut cells) = (self.scope(old_scope), Vec::new());
        for_each_cell(&scope, &self.sizes, new, |new| {
            old_scope.iter().for_each(|&group| {
                old[group as usize] = self.images[group as usize].old_choice(new)
            });
            cells.push(table.cost(old_sizes, old));
        });
        if scope.is_empty() {
            Factor::Product { literals: Vec::new(), cost: cells[0] }
        } else {
            Factor::Table { scope, cells }
        }
    }

    fn allowed(&self, old_scope: &[u32], old_tuples: &[u32], new: &mut [u32]) -> Option<Factor> {
        let (scope, mut tuples, mut any) = (self.scope(old_scope), Vec::new(), false);
        for tuple in old_tuples.chunks(old_scope.len()) {
            let images = || old_scope.iter().map(|&group| &self.images[group as usize]).zip(tuple);
            for (image, &choice) in images() {
                if let Some(group) = image.group() {
                    new[group as usize] = image.new_choice(choice).unwrap_or(0);
                }
            }
            if images().all(|(image, &choice)| image.old_choice(new) == choice) {
                tuples.extend(scope.iter().map(|&group| new[group as usize]));
                any = true;
            }
        }
        match any {
            true => (!scope.is_empty()).then_some(Factor::Allowed { scope, tuples }),
            false => Some(Factor::Product { literals: Vec::new(), cost: FORBIDDEN }),
        }
    }
}
