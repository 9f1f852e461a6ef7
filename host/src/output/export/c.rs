//! Exported C. Names from the user's file appear only inside escaped string literals.

use super::prepared::{Form, Prepared};
use super::tables::{Exported, Tables};
use super::text::{model_names, row_names_and_units, weight_literals, wrapped};
use super::{DeviceMethod, Language};
use crate::Model;
use crate::error::Result;
use crate::instance::Names;

const NO_COPY: &str = "if (!weights) return POLYCHOICE_STATUS_NULL_POINTER;\n    ";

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

struct Header<'a> {
    tables: &'a Tables<'a>,
    prefix: &'a str,
    upper: String,
    weight_type: String,
}

/// What a kind of problem puts in a header.
struct Body {
    data: Vec<String>,
    /// The function that starts its solver, and the arguments before and after the weights.
    call: (String, String, String),
    fixed: Vec<(usize, u32)>,
}

impl Header<'_> {
    /// C has no empty arrays.
    fn array(&self, kind: &str, name: &str, items: impl Iterator<Item = String>) -> String {
        let mut items: Vec<_> = items.collect();
        items.resize(items.len().max(1), "0".into());
        format!(
            "\nstatic const {kind} {}_{name}[] = {{{}}};\n",
            self.prefix,
            wrapped(items.into_iter())
        )
    }

    fn words(&self, name: &str, words: &[u32]) -> String {
        self.array(
            &format!("uint{}_t", self.tables.word_bits),
            name,
            words.iter().map(u32::to_string),
        )
    }

    fn names(&self, name: &str, names: &[String]) -> String {
        self.array("char *const", name, names.iter().map(|name| string_literal(name)))
    }

    fn labels(&self, model: &Model) -> String {
        let ([groups, choices], [rows, units]) = (model_names(model), row_names_and_units(model));
        let mut text = self.names("names", &groups) + &self.names("choice_names", &choices);
        if !rows.is_empty() {
            text += &self.names("row_names", &rows);
            text += &self.array("double", "row_units", units.into_iter());
        }
        text
    }

    fn weights(&self, name: &str) -> String {
        self.array(
            &self.weight_type,
            name,
            weight_literals(&self.tables.weights, self.tables.weight_bits.is_none()),
        )
    }

    /// A model whose structure is a `polychoice_{kind}` with these further `fields`.
    fn model(
        &self,
        model: &Model,
        words: &[u32],
        kind: &str,
        fields: &str,
        function: String,
    ) -> Body {
        let prefix = self.prefix;
        let counts = format!("{}, {}{fields}", words.len(), self.tables.weights.len());
        let data = vec![
            self.labels(model),
            self.words("words", words),
            self.weights("weights"),
            format!(
                "\nstatic const polychoice_{kind} {prefix}_{kind} = {{{prefix}_words, {counts}}};\n"
            ),
        ];
        Body {
            data,
            call: (function, format!("&{prefix}_{kind}, "), String::new()),
            fixed: model.fixed_choices(),
        }
    }

    fn body(&self) -> Body {
        let Self { prefix, upper, tables, .. } = self;
        let real = if tables.weight_bits.is_none() { "_real" } else { "" };
        let method = match tables.method {
            DeviceMethod::Inertial => "",
            DeviceMethod::Integer | DeviceMethod::IntegerSwaps => "integer_",
            DeviceMethod::Chain => "chain_",
        };
        match &tables.problem {
            Exported::Cut { graph, parts, names } => {
                let (groups, entries) = (graph.ends.len(), graph.neighbours.len());
                let data = vec![
                    format!("#define {upper}_PARTS {parts}\n"),
                    match names {
                        Names::From(first) => format!("#define {upper}_FIRST_VERTEX {first}\n"),
                        Names::Listed(listed) => self.names("names", listed),
                    },
                    self.words("ends", &graph.ends),
                    self.words("neighbours", &graph.neighbours),
                    self.weights("weights"),
                    format!(
                        "\nstatic const polychoice_graph {prefix}_graph = {{{prefix}_ends, {groups}, {prefix}_neighbours, {entries}}};\n"
                    ),
                ];
                let call = (
                    format!("{method}cut_init{real}"),
                    format!("&{prefix}_graph, "),
                    format!(", {upper}_PARTS"),
                );
                Body { data, call, fixed: Vec::new() }
            }
            Exported::Polynomial { tables, model } => self.model(
                model,
                &tables.words,
                "tables",
                "",
                format!("{method}polynomial_init{real}"),
            ),
            Exported::Network { tables: network, model } => {
                let function =
                    if tables.word_bits == 32 { "network_init_wide" } else { "network_init" };
                let function = format!("{method}{function}");
                self.model(
                    model,
                    &network.words,
                    "network",
                    &format!(", {}", network.constant),
                    function,
                )
            }
            Exported::Allocation(model) => {
                let data = vec![self.labels(model)];
                Body { data, call: Default::default(), fixed: model.fixed_choices() }
            }
            Exported::Points(points) => {
                let call = (
                    "discrepancy_init".into(),
                    String::new(),
                    format!(", {}, {}, closed", points.count(), points.axes),
                );
                Body { data: vec![self.weights("coordinates")], call, fixed: Vec::new() }
            }
        }
    }

    /// The tables of a prepared form, its `…_init`, and the two items for weights that can change.
    /// All but `init` have `infix` in their names.
    fn prepared(&self, prepared: &Prepared, infix: &str, fixed: &[(usize, u32)]) -> String {
        let form = match prepared.form {
            Form::Compact { packing, is_cut } => format!(
                "{}_{}",
                if is_cut { "cut" } else { "network" },
                packing.to_ascii_lowercase()
            ),
            Form::Allocation { has_links, .. } => {
                let kind = if prepared.weight_bits == 32 {
                    "wide_"
                } else if has_links {
                    "linked_"
                } else {
                    ""
                };
                let swaps =
                    if self.tables.method == DeviceMethod::IntegerSwaps { "_swaps" } else { "" };
                format!("{kind}rows{swaps}")
            }
        };
        let (own, Prepared { words, weights, weight_bits, .. }) =
            (format!("{}_{infix}", self.prefix), prepared);
        let call = ("prepared_init".into(), format!("&{own}prepared, "), String::new());
        let body = Body { data: Vec::new(), call, fixed: fixed.to_vec() };
        [
            self.array("uint16_t", &format!("{infix}words"), words.iter().map(u16::to_string)),
            self.array(&format!("int{weight_bits}_t"), &format!("{infix}weights"), weights.iter().map(i32::to_string)),
            format!(
                "\nstatic const polychoice_prepared {own}prepared = {{\n    &polychoice_form_{form}, {own}words, {}, {own}weights, {}}};\n\n",
                words.len(),
                weights.len()
            ),
            self.starter(&body, "init", "", "", "NULL"),
            format!(
                "\n/* RAM for weights that can change. Give `items` to the functions that change them; it holds them packed. */\n\
                 typedef struct {{\n    int32_t items[{}];\n}} {own}weight_copy;\n\n",
                prepared.weight_bytes(Language::C).div_ceil(4)
            ),
            self.starter(&body, &format!("{infix}init_updatable"), &format!(", {own}weight_copy *weights"), NO_COPY, "weights->items"),
        ]
        .concat()
    }

    /// A function that starts the solver on `weights`, after a `prelude`.
    fn starter(
        &self,
        body: &Body,
        name: &str,
        parameter: &str,
        prelude: &str,
        weights: &str,
    ) -> String {
        let (function, before, after) = &body.call;
        let fix = |(group, choice): &(usize, u32)| {
            format!("if (status == 0) status = polychoice_fix(*solver, {group}, {choice});\n    ")
        };
        format!(
            "static inline polychoice_status {}_{name}(polychoice_solver **solver, void *memory, size_t bytes,\n        \
             const polychoice_settings *settings{parameter}) {{\n    {prelude}polychoice_status status =\n        \
             polychoice_{function}(solver, memory, bytes, settings, {before}{weights}{after});\n    {}return status;\n}}\n",
            self.prefix,
            body.fixed.iter().map(fix).collect::<String>()
        )
    }
}

pub(super) fn header(tables: &Tables, heading: &str, prefix: &str) -> Result<String> {
    let weight_type = tables.weight_bits.map_or("double".into(), |bits| format!("int{bits}_t"));
    let header = Header { tables, prefix, upper: prefix.to_ascii_uppercase(), weight_type };
    let (body, Header { upper, weight_type, .. }) = (header.body(), &header);
    let updatable = || {
        let copy = format!(
            "{NO_COPY}for (size_t i = 0; i < sizeof {prefix}_weights / sizeof({weight_type}); i++) weights->items[i] = {prefix}_weights[i];\n    "
        );
        let parameter = format!(", {prefix}_weight_copy *weights");
        format!(
            "\n/* RAM for weights that can change. Give `items` to the functions that change them. */\n\
             typedef struct {{\n    {weight_type} items[{}];\n}} {prefix}_weight_copy;\n\n{}",
            tables.weights.len().max(1),
            header.starter(&body, "init_updatable", &parameter, &copy, "weights->items"),
        )
    };
    let mut words = tables.prepared.as_ref().map_or(0, |it| it.workspace_words);
    let starters = match (&tables.problem, &tables.prepared) {
        (Exported::Allocation(_), Some(prepared)) => header.prepared(prepared, "", &body.fixed),
        (_, Some(compact)) => format!(
            "{}\n/* The compact form gives the same answers in less time and flash, and needs only this memory. */\n\
             #define {upper}_COMPACT_MEMORY_BYTES (POLYCHOICE_SOLVER_BYTES + {})\n{}",
            updatable(),
            4 * words,
            header.prepared(compact, "compact_", &body.fixed)
        ),
        (Exported::Points(_), _) => {
            "\n".to_string()
                + &header.starter(
                    &body,
                    "init",
                    ", bool closed",
                    "",
                    &format!("{prefix}_coordinates"),
                )
        }
        _ => format!(
            "\n{}{}",
            header.starter(&body, "init", "", "", &format!("{prefix}_weights")),
            updatable()
        ),
    };
    words = words.max(tables.workspace_words()?);
    Ok(format!(
        "/* {heading} */\n\n#ifndef {upper}_EXPORT_H\n#define {upper}_EXPORT_H\n\n#include \"polychoice.h\"\n\n\
         /* The least memory for the solver. Align it to POLYCHOICE_ALIGNMENT. */\n\
         #define {upper}_MEMORY_BYTES (POLYCHOICE_SOLVER_BYTES + {})\n#define {upper}_GROUPS {}\n{}{starters}\n#endif\n",
        4 * words,
        tables.groups(),
        body.data.concat()
    ))
}
