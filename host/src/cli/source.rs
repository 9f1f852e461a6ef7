//! Reading the instance that the command line names.

use crate::{Content, Input, ReadOptions, Sense};

use super::args::Source;
use super::failure::{Failure, tell};

pub fn reading(content: Option<Content>, parts: Option<usize>) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.content, options.parts) = (content, parts);
    options
}

impl Source {
    /// `options` with what the user said about this file.
    pub fn options(&self, mut options: ReadOptions) -> ReadOptions {
        let sense =
            (self.minimize.then_some(Sense::Minimize)).or(self.maximize.then_some(Sense::Maximize));
        (options.format, options.sense) = (self.format.or(options.format), sense.or(options.sense));
        options.imbalance = self.imbalance.or(options.imbalance);
        options.evidence = self.evidence.clone();
        options.vartype = self.vartype.or(options.vartype);
        options
    }

    pub fn read(&self, options: ReadOptions) -> Result<Input, Failure> {
        let mut options = self.options(options);
        if let Some(format) =
            self.format.filter(|format| options.content.is_some_and(|it| !format.holds(it)))
        {
            return Err(Failure::Usage(format!("--format {format} is not for this command")));
        }
        if self.minimize && options.content == Some(Content::Points) {
            return Err(Failure::Usage("a discrepancy is always maximised".into()));
        }
        if self.imbalance.is_some() {
            if options.content.is_some_and(|content| content != Content::Graph) {
                return Err(Failure::Usage("--imbalance is for cuts".into()));
            }
            options.content = Some(Content::Graph);
        }
        let input = Input::read(&self.file, &options)?;
        if self.minimize && options.imbalance.is_none() && options.content == Some(Content::Graph) {
            tell(
                "warning",
                "without --imbalance, a smallest cut may leave every vertex in one part",
            );
        }
        input
            .warnings
            .iter()
            .for_each(|warning| tell("warning", &format!("{}: {warning}", input.name)));
        Ok(input)
    }
}
