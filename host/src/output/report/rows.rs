//! The table of each row's sum beside its bounds.

use super::{MOST_ROWS, escaped};
use crate::sort::SharedSort;
use crate::{Answer, Instance, Number, RowUse};

/// The table and its caption; `None` if there are no rows.
pub(super) fn table(instance: &Instance, answer: &Answer) -> Option<(String, String)> {
    let mut uses: Vec<_> = instance.row_uses(answer).collect();
    uses.order_by_key(|it| (it.excess == Number::ZERO, !it.is_tight));
    let caption = match uses.len() {
        0 => return None,
        1..=MOST_ROWS => "Broken rows come first, and then tight ones.".into(),
        all => {
            format!("Broken rows come first, and then tight ones; {MOST_ROWS} of {all} are shown.")
        }
    };
    let lines: String = uses.iter().take(MOST_ROWS).map(line).collect();
    Some((
        format!("<table><tr><th>Row<th>At least<th>Sum<th>At most<th>Use{lines}</table>"),
        caption,
    ))
}

fn line(row: &RowUse) -> String {
    let [lower, upper] =
        [row.lower, row.upper].map(|bound| bound.map_or_else(String::new, |it| it.to_string()));
    let state = match (row.upper.filter(|&it| it > Number::ZERO), row.price) {
        (_, Some(price)) if row.excess != Number::ZERO => {
            format!("beyond by {}, at {price} each", row.excess)
        }
        (_, None) if row.excess != Number::ZERO => format!("<b>broken by {}</b>", row.excess),
        _ if row.is_tight => "tight".into(),
        _ if row.lower.or(row.upper).is_none() => "does not apply".into(),
        (Some(upper), _) => format!("<meter max=\"{upper}\" value=\"{}\"></meter>", row.sum),
        (None, _) => "holds".into(),
    };
    format!("<tr><td>{}<td>{lower}<td>{}<td>{upper}<td>{state}", escaped(&row.name), row.sum)
}
