//! Naming the constraints of a model that an assignment breaks.

use super::Model;
use crate::Literal;
use crate::instance::{Breach, Coding};

/// A longer constraint is named by its number and its first literals.
const MOST_SHOWN: usize = 6;

impl Model {
    /// `literal` as the `poly` format writes it.
    fn written(&self, Literal { group, choice, negated }: Literal) -> String {
        let first = self.variables.partition_point(|it| it.group.0 < group);
        let own = || self.variables[first..].iter().take_while(|it| it.group.0 == group);
        let marks =
            |coding: &Coding| !matches!(coding, Coding::Indicator(other) if *other != choice);
        let relation = if negated { "!=" } else { "=" };
        match own().find(|it| marks(&it.coding)).or_else(|| own().next()) {
            Some(variable) => {
                format!("{}{relation}{}", variable.name, variable.coding.label(choice))
            }
            None => format!("{group}{relation}{choice}"),
        }
    }

    fn forbidding(&self, what: &str, number: usize, literals: &[Literal]) -> Breach {
        let shown: Vec<_> = literals.iter().take(MOST_SHOWN).map(|&it| self.written(it)).collect();
        let more = if literals.len() > MOST_SHOWN { " ..." } else { "" };
        let forbidden = if shown.is_empty() { "everything".into() } else { shown.join(" ") };
        Breach::of(format!("{what} {}, which forbids {forbidden}{more}", number + 1))
    }

    pub(super) fn each_breach<'a>(&'a self, assignment: &'a [u32]) -> impl Iterator<Item = Breach> {
        let products = (self.forbidden.iter().enumerate())
            .filter(|(_, literals)| literals.iter().all(|it| it.holds(assignment)))
            .map(|(number, literals)| self.forbidding("hard constraint", number, literals));
        let tables = self.tables.iter().enumerate().filter_map(|(number, table)| {
            let tuple: Vec<_> = table.scope.iter().map(|&it| assignment[it as usize]).collect();
            table.cells.cost(&tuple).is_none().then(|| {
                let cell =
                    table.scope.iter().zip(&tuple).map(|(&group, &it)| Literal::is(group, it));
                self.forbidding("table", number, &cell.collect::<Vec<_>>())
            })
        });
        let mut others = self.broken_rows(assignment).chain(products).chain(tables).peekable();
        // The ceiling counts only where nothing else is broken.
        let ceiling = self.ceiling.filter(|_| others.peek().is_none());
        others.chain(
            ceiling
                .map(|it| Breach::of(format!("the file's bound, which asks for better than {it}"))),
        )
    }
}
