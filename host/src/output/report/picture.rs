//! A picture of a cut, or of a point set and its box.

use super::palette::colour;
use super::{chart, escaped, layout};
use crate::instance::{Kind, MaxCut};
use crate::sort::SharedSort;
use crate::{AnchoredBox, Answer, Instance, Number, Points};

const MOST_VERTICES: usize = 200;
const MOST_EDGES: usize = 1500;
const MOST_DOTS: usize = 3000;

fn square(label: &str, marks: &str) -> String {
    format!("<svg viewBox=\"-30 -24 460 452\" role=\"img\" aria-label=\"{label}\">{marks}</svg>")
}

/// The picture and its caption; `None` for a model.
pub(super) fn of(instance: &Instance, answer: &Answer) -> Option<(String, String)> {
    Some(match &*instance.0 {
        Kind::Cut(cut)
            if cut.graph.vertex_count() <= MOST_VERTICES
                && cut.graph.edge_count() <= MOST_EDGES =>
        {
            graph(cut, &answer.assignment)
        }
        Kind::Cut(_) => {
            let mut sizes =
                vec![0; answer.assignment.iter().max().map_or(1, |&part| part as usize + 1)];
            answer.assignment.iter().for_each(|&part| sizes[part as usize] += 1);
            (
                chart::bars("Vertices in each part", -0.5, 1.0, 1.0, &sizes),
                "The vertices in each part; the graph is too large to draw.".into(),
            )
        }
        Kind::Model(_) | Kind::Dense(_) => return None,
        Kind::Points(points) => scatter(points, &points.box_of(&answer.assignment)),
    })
}

fn graph(cut: &MaxCut, part: &[u32]) -> (String, String) {
    const MOST_LABELLED: usize = 40;
    let at: Vec<_> = layout::positions(&cut.graph)
        .into_iter()
        .map(|position| position.map(|x| 400.0 * x))
        .collect();
    let mut marks = String::new();
    for (u, v, weight) in cut.graph.edges() {
        let is_loss = weight != Number::ZERO && (part[u] == part[v]) == (weight > Number::ZERO);
        let ([x1, y1], [x2, y2]) = (at[u], at[v]);
        marks += &format!(
            "<path class=\"{}\" d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\"/>",
            if is_loss { "loss" } else { "rule" }
        );
    }
    for (vertex, ([x, y], &part)) in at.iter().zip(part).enumerate() {
        let (name, is_labelled) = (escaped(cut.graph.names.get(vertex)), at.len() <= MOST_LABELLED);
        let (radius, fill) = (if is_labelled { 9 } else { 5 }, colour(part));
        marks += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{fill}\"><title>{name}: part {part}</title></circle>"
        );
        if is_labelled {
            marks += &format!(
                "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"middle\">{name}</text>",
                y - 12.0
            );
        }
    }
    (
        square("The graph, coloured by part", &marks),
        "Each colour is a part. Thick edges are losses: positive and not cut, or negative and cut."
            .into(),
    )
}

fn scatter(points: &Points, region: &AnchoredBox) -> (String, String) {
    let mut axes: Vec<usize> = (0..points.axes).collect();
    axes.order_by(|&a, &b| region.corner[a].total_cmp(&region.corner[b]));
    let (across, up) = (axes[0], axes.get(1).copied());
    let (width, height) =
        (400.0 * region.corner[across], up.map_or(400.0, |up| 400.0 * region.corner[up]));
    let mut marks = format!(
        "<path class=\"rule\" d=\"M0 0H400V400H0Z\"/><rect class=\"region\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"/>\
         <text x=\"200\" y=\"420\" text-anchor=\"middle\">axis {}</text>",
        400.0 - height,
        across + 1
    );
    marks.extend(up.map(|up| format!("<text transform=\"translate(-10 200) rotate(-90)\" text-anchor=\"middle\">axis {}</text>", up + 1)));
    let radius = (40.0 / (points.count().min(MOST_DOTS) as f64).sqrt()).clamp(1.3, 4.0);
    for point in points.iter().take(MOST_DOTS) {
        let (x, y) = (400.0 * point[across], up.map_or(200.0, |up| 400.0 - 400.0 * point[up]));
        marks += &format!(
            "<circle class=\"{}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>",
            if region.contains(point) { "bar" } else { "other" }
        );
    }
    let (inside, count) =
        (points.iter().filter(|point| region.contains(point)).count(), points.count());
    let fair = region.corner.iter().product::<f64>() * count as f64;
    let mut caption = format!(
        "The worst box holds {inside} of the {count} points (coloured), where its volume calls for {fair:.1}."
    );
    caption.extend((points.axes > 2).then_some(
        " Its two shortest sides are shown; grey points within them are outside on another axis.",
    ));
    caption
        .extend((count > MOST_DOTS).then(|| format!(" The first {MOST_DOTS} points are drawn.")));
    (square("The points and their worst box", &marks), caption)
}
