//! What the writers of both languages share.

use crate::Model;
use crate::instance::{Coding, Statement, WholeRow};

/// The name of each group, and that of each choice of each group in turn. A group of 0/1 variables
/// takes the name of its first, and each choice that of its variable.
pub(super) fn model_names(model: &Model) -> [Vec<String>; 2] {
    let mut choices: Vec<Vec<String>> =
        model.sizes.iter().map(|&size| vec![String::new(); size as usize]).collect();
    let mut groups = vec![None; choices.len()];
    for variable in model.variables() {
        groups[variable.group].get_or_insert_with(|| variable.name.to_string());
        match variable.coding {
            Coding::Indicator(choice) => {
                choices[variable.group][*choice as usize] = variable.name.to_string()
            }
            coding => choices[variable.group]
                .iter_mut()
                .zip(0..)
                .for_each(|(name, choice)| *name = coding.label(choice).to_string()),
        }
    }
    [groups.into_iter().flatten().collect(), choices.concat()]
}

/// The name of each row, which may be empty, and as literals, what 1 in its exported numbers stands for.
pub(super) fn row_names_and_units(model: &Model) -> [Vec<String>; 2] {
    let unit = |row: &WholeRow| format!("{:?}", row.unit());
    let name = |row: &WholeRow| row.name.clone().unwrap_or_default();
    [model.rows.iter().map(name).collect(), model.rows.iter().map(unit).collect()]
}

/// Indented lines of `items`, each followed by a comma.
pub(super) fn wrapped(items: impl Iterator<Item = String>) -> String {
    const WIDTH: usize = 96;
    let (mut text, mut line_start) = (String::new(), None);
    for item in items {
        if line_start.is_none_or(|start| text.len() - start + item.len() > WIDTH) {
            text += "\n   ";
            line_start = Some(text.len() - 3);
        }
        text += &format!(" {item},");
    }
    text + "\n"
}

/// Literals that both languages read back exactly.
pub(super) fn weight_literals(weights: &[f64], is_real: bool) -> impl Iterator<Item = String> {
    weights.iter().map(
        move |&weight| if is_real { format!("{weight:?}") } else { (weight as i64).to_string() },
    )
}
