//! Reading the instance that the command line names.

use polychoice::{Content, Input, ReadOptions, Sense};

use crate::args::Source;
use crate::failure::{Failure, tell};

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
        options.vartype = self.vartype.or(options.vartype);
        options
    }

    pub fn read(&self, options: ReadOptions) -> Result<Input, Failure> {
        let options = self.options(options);
        if let Some(format) =
            self.format.filter(|format| options.content.is_some_and(|it| it != format.content()))
        {
            return Err(Failure::Usage(format!("--format {format} is not for this command")));
        }
        if self.minimize && matches!(options.content, Some(Content::Graph | Content::Points)) {
            return Err(Failure::Usage("cuts and discrepancies are always maximised".into()));
        }
        let input = Input::read(&self.file, &options)?;
        input
            .warnings
            .iter()
            .for_each(|warning| tell("warning", &format!("{}: {warning}", input.name)));
        Ok(input)
    }
}
