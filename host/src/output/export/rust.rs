//! Exported Rust. Names from the user's file appear only inside escaped string literals.

use polychoice_core::{Chain, Polynomial, Problem};

use super::DeviceMethod;
use super::prepared::{Form, Prepared};
use super::tables::{Exported, Tables};
use super::text::{model_names, row_names_and_units, weight_literals, wrapped};
use crate::Model;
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

const MODEL_WEIGHTS: &str = "The weights. Copy them to RAM to change them.";

fn shape_of(model: &Model) -> String {
    let (choices, widest) =
        (model.sizes.iter().map(|&size| size as usize).sum::<usize>(), model.sizes.iter().max());
    format!("Shape::new({}, {choices}, {})", model.sizes.len(), widest.unwrap_or(&0))
}

fn kinds_constant(kinds: u8) -> String {
    let named = [(Chain::ROWS, "Chain::ROWS"), (Chain::TABLES, "Chain::TABLES")];
    let named = Vec::from_iter(named.iter().filter(|it| kinds & it.0 != 0).map(|it| it.1));
    format!(
        "\n/// Its kinds of term beside products. `Chain::only::<KINDS>` links no others.\npub const KINDS: u8 = {};\n",
        if named.is_empty() { "0".into() } else { named.join(" | ") }
    )
}

/// `problem` is the rest of the type of the function that makes it, and that function's body.
fn problem_function(problem: &str) -> String {
    format!(
        "\n/// The problem, with its weights in flash.\npub fn problem() -> Result<{problem}\n}}\n"
    )
}

/// The workspace, the function that makes the problem, and its tables.
fn prepared_body(prepared: &Prepared, groups: usize) -> [String; 3] {
    let kind = format!("i{}", prepared.weight_bits);
    let (imports, workspace, name, last) = match prepared.form {
        Form::Compact { packing, is_cut } => (
            format!("Compact, Error, packing::{packing}"),
            format!("Compact::<&[{kind}], {packing}>::workspace_words({groups})"),
            "Compact",
            format!("{packing}{}", if is_cut { "" } else { ", false" }),
        ),
        Form::Allocation { has_links, rows } => (
            "Allocation, Error, Integer".into(),
            format!("Integer::allocation_words({groups}, {rows})"),
            "Allocation",
            has_links.to_string(),
        ),
    };
    let weights = prepared.weights.iter().map(i32::to_string);
    [
        format!(
            "use polychoice_core::{{{imports}}};\n\n/// The length of the solver's workspace.\n\
             pub const WORKSPACE_WORDS: usize = {workspace};\n\
             /// The length of the RAM that `copied_to` needs, for weights that can change.\n\
             pub const WEIGHT_COUNT: usize = {};\n",
            prepared.weights.len()
        ),
        format!(
            "{name}<'static, &'static [{kind}], {last}>, Error> {{\n    {name}::trusted(&WORDS, &WEIGHTS)"
        ),
        array("The structure.", "WORDS", "u16", prepared.words.iter().map(u16::to_string))
            + &array("The weights.", "WEIGHTS", &kind, weights),
    ]
}

fn compact_module(prepared: &Prepared, groups: usize) -> String {
    let [head, problem, data] = prepared_body(prepared, groups);
    let indented = |line: &str| if line.is_empty() { "\n".into() } else { format!("    {line}\n") };
    let body: String = (head + &problem_function(&problem) + &data).lines().map(indented).collect();
    format!(
        "\n/// The same problem with the same answers, in less time and flash.\npub mod compact {{\n{body}}}\n"
    )
}

fn row_tables(model: &Model) -> String {
    if model.rows.is_empty() {
        return String::new();
    }
    let [rows, units] = row_names_and_units(model);
    let doc = "What 1 stands for in each row's bounds, as `set_bounds` takes them.";
    names("The name of each row.", "ROW_NAMES", &rows)
        + &array(doc, "ROW_UNITS", "f64", units.into_iter())
}

fn model_body(model: &Model, problem: &str, data: &str) -> String {
    let [groups, choices] = model_names(model);
    let fixed = model.fixed.iter().map(|fixed| format!("({}, {})", fixed.group, fixed.choice));
    [
        &problem_function(problem),
        &array(
            "The groups that the file fixes, for `Solver::fix`.",
            "FIXED",
            "(usize, u32)",
            fixed,
        ),
        data,
        &names("The name of each group.", "NAMES", &groups),
        &names("The name of each choice, one group after another.", "CHOICE_NAMES", &choices),
        &row_tables(model),
    ]
    .concat()
}

pub(super) fn module(tables: &Tables, heading: &str) -> Result<String> {
    if let (Exported::Allocation(model), Some(prepared)) = (&tables.problem, &tables.prepared) {
        let [head, problem, data] = prepared_body(prepared, model.sizes.len());
        return Ok(format!("// {heading}\n\n{head}{}", model_body(model, &problem, &data)));
    }
    let kind = tables.weight_bits.map_or("f64".into(), |bits| format!("i{bits}"));
    let method = match tables.method {
        DeviceMethod::Inertial => "Inertial",
        DeviceMethod::Integer | DeviceMethod::IntegerSwaps => "Integer",
        DeviceMethod::Chain => "Chain",
    };
    let weights =
        |doc, name| array(doc, name, &kind, weight_literals(&tables.weights, kind == "f64"));
    let mut workspace = "workspace_words(SHAPE, Simd::Auto)".to_string();
    let mut simd = ", Simd";
    let (imports, shape, body) = match &tables.problem {
        Exported::Cut { graph, parts, names: vertex_names } => {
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
                format!("Cut, Error, {method}"),
                format!("Shape::cut({}, PARTS)", graph.ends.len()),
                body.concat(),
            )
        }
        Exported::Polynomial { tables, model } => {
            let (core, mut kinds) =
                (Polynomial::new(&tables.words, &tables.weights[..])?, String::new());
            if method == "Chain" {
                kinds = kinds_constant(Chain::kinds_of(&core));
                let [terms, literals, rows] = Chain::polynomial_counts(&tables.words)?;
                (workspace, simd) =
                    (format!("polynomial_words(SHAPE, {terms}, {literals}, {rows})"), "");
            }
            let memory = core.memory();
            let problem = format!(
                "Polynomial<'static, &'static [{kind}]>, Error> {{\n    Polynomial::new(&WORDS, &WEIGHTS[..])"
            );
            let data = kinds
                + &words("The structure.", "WORDS", &tables.words)
                + &weights(MODEL_WEIGHTS, "WEIGHTS");
            (
                format!("Error, {method}, Polynomial"),
                format!("{}.with_memory({memory})", shape_of(model)),
                model_body(model, &problem, &data),
            )
        }
        Exported::Network { tables: network, model } => {
            let word = format!("u{}", tables.word_bits);
            let problem = format!(
                "Network<'static, {word}, &'static [{kind}]>, Error> {{\n    Network::new(&WORDS, &WEIGHTS[..], CONSTANT)"
            );
            let data = [
                format!(
                    "\n/// What is added to every value.\npub const CONSTANT: i64 = {};\n",
                    network.constant
                ),
                array("The structure.", "WORDS", &word, network.words.iter().map(u32::to_string)),
                weights(MODEL_WEIGHTS, "WEIGHTS"),
            ];
            let shape = if network.core()?.has_spins() {
                format!("Shape::cut({}, 2)", model.sizes.len())
            } else {
                shape_of(model)
            };
            (
                format!("Error, {method}, Network"),
                shape,
                model_body(model, &problem, &data.concat()),
            )
        }
        Exported::Allocation(_) => Default::default(),
        Exported::Points(points) => {
            let body = [
                format!("\n/// The coordinates of a point.\npub const AXES: usize = {};\n", points.axes),
                format!("\n/// The length of the index that `problem` needs.\npub const INDEX_WORDS: usize = Discrepancy::index_words({}, AXES);\n", points.count()),
                "\n/// Sorts the points into `index`, and gives the problem for one kind of box.\npub fn problem(index: &mut [u32], boxes: Boxes) -> Result<Discrepancy<'_>, Error> {\n    Discrepancy::sort(&COORDINATES, AXES, index)?;\n    Discrepancy::new(&COORDINATES, AXES, index, boxes)\n}\n".into(),
                weights("One point after another.", "COORDINATES"),
            ];
            (
                "Boxes, Discrepancy, Error, Inertial".into(),
                format!("Shape::discrepancy({}, AXES)", points.count()),
                body.concat(),
            )
        }
    };
    let compact =
        tables.prepared.as_ref().map(|it| compact_module(it, tables.groups())).unwrap_or_default();
    Ok(format!(
        "// {heading}\n\nuse polychoice_core::{{{imports}, Shape{simd}}};\n\n\
         /// The sizes that decide the workspace.\npub const SHAPE: Shape = {shape};\n\n\
         /// The length of the solver's workspace.\n\
         pub const WORKSPACE_WORDS: usize = {method}::{workspace};\n{body}{compact}"
    ))
}
