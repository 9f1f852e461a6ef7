//! The techniques that apply to one landscape.

use super::task::{Chance, Cost, Prospect, Role, Technique};
use crate::landscape::{Landscape, Ties};
use crate::switches::Switches;

pub(crate) struct Team {
    /// By rank.
    pub(crate) leads: Vec<Lead>,
    pub(crate) followers: Vec<Follower>,
    /// Whether answers are crossed by a lead's trials from their mixture, and not by followers alone.
    pub(crate) crosses_by_trials: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Lead {
    pub(crate) technique: &'static dyn Technique,
    pub(crate) prospect: Prospect,
    pub(crate) cost: Cost,
}

#[derive(Clone, Copy)]
pub(crate) struct Follower {
    pub(crate) technique: &'static dyn Technique,
    /// `None` if it follows every job.
    pub(crate) chance: Option<Chance>,
}

impl Team {
    pub(crate) fn new(landscape: &dyn Landscape, switches: Switches) -> Self {
        let (mut leads, mut followers) = (Vec::new(), Vec::new());
        for &technique in super::TABLE.iter().filter(|it| switches.allows(it.name())) {
            match technique.role(landscape, switches) {
                Some(Role::Leads(prospect)) => {
                    let place =
                        leads.partition_point(|it: &Lead| it.prospect.rank <= prospect.rank);
                    leads.insert(
                        place,
                        Lead { technique, prospect, cost: technique.cost(landscape) },
                    );
                }
                Some(Role::Follows) => followers.push(Follower { technique, chance: None }),
                Some(Role::MayFollow(chance)) => {
                    followers.push(Follower { technique, chance: Some(chance) })
                }
                None => {}
            }
        }
        let crosses_by_trials =
            landscape.profile().ties == Ties::Rows && leads.iter().any(|it| !it.prospect.is_long);
        Self { leads, followers, crosses_by_trials }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        let leads = self.leads.iter().map(|it| it.technique);
        leads.chain(self.followers.iter().map(|it| it.technique)).map(Technique::name)
    }

    /// The lead whose first trials set the length of all: a walk only if there is no other.
    pub(crate) fn pacemaker(&self) -> Option<&Lead> {
        self.leads.iter().find(|lead| !lead.prospect.is_walk).or(self.leads.first())
    }

    /// Whether the lead that is due first learns the length of its trials.
    pub(crate) fn starts_by_learning(&self) -> bool {
        let prospects = self.leads.iter().map(|lead| lead.prospect);
        prospects.min_by(|a, b| a.delay.total_cmp(&b.delay)).is_some_and(|it| it.learns_length)
    }

    pub(crate) fn can_cross(&self) -> bool {
        self.crosses_by_trials || !self.followers.is_empty()
    }
}
