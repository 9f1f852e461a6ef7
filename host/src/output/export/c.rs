//! Exported C. Names from the user's file appear only inside escaped string literals.

use super::{Tables, Width, model_names, weight_literals, wrapped};
use crate::Literal;
use crate::instance::Names;

/// Octal escapes have a fixed length, and leave no quote, trigraph or comment mark standing.
fn string_literal(name: &str) -> String {
    let escaped = name.bytes().map(|byte| match byte {
        b' ' | b'_' | b'-' | b'.' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
            char::from(byte).to_string()
        }
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

pub(super) fn header(
    tables: &Tables,
    heading: &str,
    prefix: &str,
    workspace_words: usize,
) -> String {
    let upper = prefix.to_ascii_uppercase();
    // C has no empty arrays.
    let array = |kind: &str, name: &str, mut items: Vec<String>| {
        items.resize(items.len().max(1), "0".into());
        format!("\nstatic {kind} {prefix}_{name}[] = {{{}}};\n", wrapped(items.into_iter()))
    };
    let words = |name, words: &[u32]| {
        array("const uint32_t", name, words.iter().map(u32::to_string).collect())
    };
    let names = |name, names: &[String]| {
        array("const char *const", name, names.iter().map(|name| string_literal(name)).collect())
    };
    let is_real = tables.width() != Width::Small;
    let (kind, suffix) = if is_real { ("const double", "_real") } else { ("const int32_t", "") };
    let weights = |name| array(kind, name, weight_literals(tables.weights(), is_real).collect());

    let (groups, data, parameter, start) = match tables {
        Tables::Cut { graph, parts, names: vertex_names } => {
            let (vertices, entries) = (graph.ends.len(), graph.neighbours.len());
            let data = [
                format!("#define {upper}_PARTS {parts}\n"),
                match vertex_names {
                    Names::From(first) => format!("#define {upper}_FIRST_VERTEX {first}\n"),
                    Names::Listed(listed) => names("names", listed),
                },
                words("ends", &graph.ends),
                words("neighbours", &graph.neighbours),
                weights("weights"),
                format!(
                    "\nstatic const polychoice_graph {prefix}_graph = {{{prefix}_ends, {vertices}, {prefix}_neighbours, {entries}}};\n"
                ),
            ];
            let start = format!(
                "return polychoice_cut_init{suffix}(solver, memory, bytes, settings, &{prefix}_graph, {prefix}_weights, {upper}_PARTS);"
            );
            (vertices, data.concat(), "", start)
        }
        Tables::Polynomial { tables, model } => {
            let ([groups, choices], counts) =
                (model_names(model), (tables.words.len(), tables.weights.len()));
            let data = [
                names("names", &groups),
                names("choice_names", &choices),
                words("words", &tables.words),
                weights("weights"),
                format!(
                    "\nstatic const polychoice_tables {prefix}_tables = {{{prefix}_words, {}, {}}};\n",
                    counts.0, counts.1
                ),
            ];
            let fix = |fixed: &Literal| {
                format!(
                    "if (status == 0) status = polychoice_fix(*solver, {}, {});\n    ",
                    fixed.group, fixed.choice
                )
            };
            let start = format!(
                "polychoice_status status =\n        polychoice_polynomial_init{suffix}(solver, memory, bytes, settings, &{prefix}_tables, {prefix}_weights);\n    {}return status;",
                model.fixed.iter().map(fix).collect::<String>()
            );
            (groups.len(), data.concat(), "", start)
        }
        Tables::Points(points) => {
            let (count, axes) = (points.count(), points.axes);
            let start = format!(
                "return polychoice_discrepancy_init(solver, memory, bytes, settings, {prefix}_coordinates, {count}, {axes}, closed);"
            );
            (axes, weights("coordinates"), ", bool closed", start)
        }
    };
    format!(
        "/* {heading} */\n\n#ifndef {upper}_EXPORT_H\n#define {upper}_EXPORT_H\n\n#include \"polychoice.h\"\n\n\
         /* The least memory for the solver. Align it to POLYCHOICE_ALIGNMENT. */\n\
         #define {upper}_MEMORY_BYTES (POLYCHOICE_SOLVER_BYTES + {})\n#define {upper}_GROUPS {groups}\n{data}\n\
         static inline polychoice_status {prefix}_init(polychoice_solver **solver, void *memory, size_t bytes,\n        \
         const polychoice_settings *settings{parameter}) {{\n    {start}\n}}\n\n#endif\n",
        4 * workspace_words
    )
}
