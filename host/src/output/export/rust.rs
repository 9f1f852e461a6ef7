//! Exported Rust. Names from the user's file appear only inside escaped string literals.

use polychoice_core::{Polynomial, Problem};

use super::{Tables, Width, model_names, weight_literals, wrapped};
use crate::error::Result;
use crate::instance::Names;

fn array(doc: &str, name: &str, kind: &str, items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    format!(
        "\n/// {doc}\n#[rustfmt::skip]\npub static {name}: [{kind}; {}] = [{}];\n",
        items.len(),
        wrapped(items.into_iter())
    )
}

fn words(doc: &str, name: &str, words: &[u32]) -> String {
    array(doc, name, "u32", words.iter().map(u32::to_string))
}

fn names(doc: &str, name: &str, names: &[String]) -> String {
    array(doc, name, "&str", names.iter().map(|name| format!("\"{}\"", name.escape_default())))
}

pub(super) fn module(tables: &Tables, heading: &str) -> Result<String> {
    let kind = match tables.width() {
        Width::Small => "i32",
        Width::Large => "i64",
        Width::Real => "f64",
    };
    let weights =
        |doc, name| array(doc, name, kind, weight_literals(tables.weights(), kind == "f64"));
    let (imports, shape, body) = match tables {
        Tables::Cut { graph, parts, names: vertex_names } => {
            let body = [
                format!("\n/// The number of parts.\npub const PARTS: usize = {parts};\n"),
                format!(
                    "\n/// The problem, with its weights in flash.\npub fn problem() -> Result<Cut<'static, &'static [{kind}]>, Error> {{\n    Cut::new(&ENDS, &NEIGHBOURS, &WEIGHTS[..], PARTS)\n}}\n"
                ),
                words("Where each vertex's list of neighbours ends.", "ENDS", &graph.ends),
                words("The lists of neighbours.", "NEIGHBOURS", &graph.neighbours),
                weights("The weight of each entry. Copy them to RAM to change them.", "WEIGHTS"),
                match vertex_names {
                    Names::From(first) => format!(
                        "\n/// The file's number for vertex 0.\npub const FIRST_VERTEX: usize = {first};\n"
                    ),
                    Names::Listed(listed) => names("The name of each vertex.", "NAMES", listed),
                },
            ];
            (
                "Cut, Error, Inertial",
                format!("Shape::cut({}, PARTS)", graph.ends.len()),
                body.concat(),
            )
        }
        Tables::Polynomial { tables, model } => {
            let ([groups, choices], memory) =
                (model_names(model), Polynomial::new(&tables.words, &tables.weights[..])?.memory());
            let widest = model.sizes.iter().max().unwrap_or(&0);
            let fixed =
                model.fixed.iter().map(|fixed| format!("({}, {})", fixed.group, fixed.choice));
            let body = [
                format!(
                    "\n/// The problem, with its weights in flash.\npub fn problem() -> Result<Polynomial<'static, &'static [{kind}]>, Error> {{\n    Polynomial::new(&WORDS, &WEIGHTS[..])\n}}\n"
                ),
                array(
                    "The groups that the file fixes, for `Solver::fix`.",
                    "FIXED",
                    "(usize, u32)",
                    fixed,
                ),
                words("The structure.", "WORDS", &tables.words),
                weights("The weights. Copy them to RAM to change them.", "WEIGHTS"),
                names("The name of each group.", "NAMES", &groups),
                names("The name of each choice, by its slot.", "CHOICE_NAMES", &choices),
            ];
            let shape = format!(
                "Shape::new({}, {}, {widest}).with_memory({memory})",
                groups.len(),
                choices.len()
            );
            ("Error, Inertial, Polynomial", shape, body.concat())
        }
        Tables::Points(points) => {
            let body = [
                format!("\n/// The coordinates of a point.\npub const AXES: usize = {};\n", points.axes),
                format!("\n/// The length of the index that `problem` needs.\npub const INDEX_WORDS: usize = Discrepancy::index_words({}, AXES);\n", points.count()),
                "\n/// Sorts the points into `index`, and gives the problem for one kind of box.\npub fn problem(index: &mut [u32], boxes: Boxes) -> Result<Discrepancy<'_>, Error> {\n    Discrepancy::sort(&COORDINATES, AXES, index)?;\n    Discrepancy::new(&COORDINATES, AXES, index, boxes)\n}\n".into(),
                weights("One point after another.", "COORDINATES"),
            ];
            (
                "Boxes, Discrepancy, Error, Inertial",
                format!("Shape::discrepancy({}, AXES)", points.count()),
                body.concat(),
            )
        }
    };
    Ok(format!(
        "// {heading}\n\nuse polychoice_core::{{{imports}, Shape, Simd}};\n\n\
         /// The sizes that decide the workspace.\npub const SHAPE: Shape = {shape};\n\n\
         /// The length of the solver's workspace.\n\
         pub const WORKSPACE_WORDS: usize = Inertial::workspace_words(SHAPE, Simd::Auto);\n{body}"
    ))
}
