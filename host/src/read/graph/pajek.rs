//! Pajek networks: `*Vertices n`, and then edges or arcs as pairs, as lists or as a matrix.

use super::named::NamedGraph;
use crate::error::{Result, ensure, quoted};
use crate::read::text::{Line, all_lines, parse_index};
use crate::{Error, Graph, Model, Number, limits};

#[derive(Default)]
struct Reader {
    graph: NamedGraph,
    labels: Vec<(usize, String)>,
    section: String,
    /// The cells of a matrix so far.
    cells: usize,
}

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let (mut reader, mut last) = (Reader::default(), 1);
    for line in
        all_lines(text).filter(|line| !line.text.is_empty() && !line.text.starts_with(['%', '#']))
    {
        line.locate(if line.text.starts_with('*') {
            reader.open(line)
        } else {
            reader.take(line)
        })?;
        last = line.number;
    }
    reader.close().map_err(|error| error.at_line(last))?;
    reader.graph.relabel(reader.labels);
    reader.graph.finish(warnings)
}

impl Reader {
    fn close(&mut self) -> Result<()> {
        let (cells, order) = (std::mem::take(&mut self.cells), self.graph.names.len());
        ensure!(
            self.section != "*matrix" || cells == order * order,
            "the matrix has {cells} of its {} cells",
            order * order
        );
        Ok(())
    }

    fn open(&mut self, line: Line) -> Result<()> {
        self.close()?;
        let mut tokens = line.tokens();
        self.section = tokens.word("a section")?.to_ascii_lowercase();
        match &*self.section {
            "*vertices" => {
                ensure!(self.graph.names.is_empty(), "the file holds more than one network");
                let count = tokens.quantity("vertices", limits::GROUPS)?;
                Model::expect_variables(count)?;
                (1..=count).try_for_each(|number| self.graph.vertex(&number.to_string()).map(drop))
            }
            "*network" | "*edges" | "*arcs" | "*edgeslist" | "*arcslist" | "*matrix" => Ok(()),
            other => {
                Err(Error::unsupported(format!("the section {} is not supported", quoted(other))))
            }
        }
    }

    fn take(&mut self, line: Line) -> Result<()> {
        let (mut tokens, order) = (line.tokens(), self.graph.names.len());
        let vertex = |word: &str| parse_index(word, "vertex", 1..order + 1);
        let mut add = |ends: [usize; 2], weight| {
            let [u, v] = ends.map(|end| (end + 1).to_string());
            self.graph.edge([&u, &v], weight, line.number)
        };
        match &*self.section {
            "*vertices" => {
                let (number, rest) =
                    line.text.split_once(char::is_whitespace).unwrap_or((line.text, ""));
                let label = rest
                    .trim_start()
                    .strip_prefix('"')
                    .map_or(rest.split_whitespace().next(), |it| it.split('"').next());
                self.labels.push((vertex(number)?, label.unwrap_or(number).into()));
                Ok(())
            }
            "*edges" | "*arcs" => {
                let ends = [vertex(tokens.word("a vertex")?)?, vertex(tokens.word("a vertex")?)?];
                // What follows the weight, or stands in its place, is about drawing.
                let weight = tokens.next().filter(|word| {
                    !word.starts_with(char::is_alphabetic) || word.parse::<f64>().is_ok()
                });
                add(ends, weight.map(str::parse).transpose()?)
            }
            "*edgeslist" | "*arcslist" => {
                let first = vertex(tokens.word("a vertex")?)?;
                tokens.try_for_each(|other| add([first, vertex(other)?], None))
            }
            "*matrix" => tokens.try_for_each(|word| {
                let (weight, cell): (Number, _) = (word.parse()?, self.cells);
                ensure!(
                    cell < order * order,
                    "the matrix has more than its {} cells",
                    order * order
                );
                self.cells += 1;
                if weight == Number::ZERO {
                    Ok(())
                } else {
                    add([cell / order, cell % order], Some(weight))
                }
            }),
            _ => Err(Error::new("`*Vertices n` should come first")),
        }
    }
}
