//! The CPLEX LP format, with a quadratic objective over binary variables.

use std::collections::{BTreeMap, BTreeSet};

use super::lp_tokens::{Lexeme, Section, Token, lexemes, section};
use super::program::{Program, Relation, Term, unsupported};
use crate::error::{Result, ensure, quoted};
use crate::read::text::all_lines;
use crate::{Error, Model, Number};

/// Whether `text` opens as an LP file does.
pub(in crate::read) fn has_signature(text: &str) -> bool {
    let first = all_lines(text).find(|line| !line.text.is_empty() && !line.text.starts_with('\\'));
    matches!(first.and_then(|line| section(line.text)), Some((Section::Objective(_), _)))
}

struct Parser<'a> {
    rest: &'a [Lexeme<'a>],
    /// The line of the last token.
    line: usize,
    program: Program,
    binaries: BTreeSet<usize>,
    integers: BTreeSet<usize>,
    /// The lower and upper bound of each variable that has any, and the line of the last.
    bounds: BTreeMap<usize, (f64, f64, usize)>,
}

pub(in crate::read) fn read(text: &str) -> Result<Model> {
    let lexemes = lexemes(text)?;
    let (binaries, integers, bounds) = Default::default();
    let mut parser =
        Parser { rest: &lexemes, line: 1, program: Program::default(), binaries, integers, bounds };
    let parsed = parser.sections();
    parsed.map_err(|error| error.at_line(parser.line))?;
    parser.apply_bounds()?;
    parser.program.into_model()
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<Token> {
        self.rest.first().map(|lexeme| lexeme.token)
    }

    fn next(&mut self) -> Option<Lexeme<'a>> {
        self.rest.split_off_first().copied().inspect(|lexeme| self.line = lexeme.line)
    }

    fn take(&mut self, token: Token) -> bool {
        self.peek() == Some(token) && self.next().is_some()
    }

    fn take_number(&mut self) -> Option<Number> {
        let Token::Number(number) = self.peek()? else { return None };
        self.next().and(Some(number))
    }

    fn take_relation(&mut self) -> Option<Relation> {
        let Token::Relation(relation) = self.peek()? else { return None };
        self.next().and(Some(relation))
    }

    /// The product of the signs that come next; `None` if there are none.
    fn take_sign(&mut self) -> Option<Number> {
        let mut sign = None;
        while let Some(Token::Symbol(symbol @ ('+' | '-'))) = self.peek() {
            self.next();
            sign = Some(
                sign.unwrap_or(Number::ONE)
                    * if symbol == '-' { -Number::ONE } else { Number::ONE },
            );
        }
        sign
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = self.next().map_or("the end of the file".into(), |lexeme| quoted(lexeme.text));
        Error::new(format!("{what} should come here, not {found}"))
    }

    fn in_section(&self) -> bool {
        !matches!(self.peek(), None | Some(Token::Section(_)))
    }

    fn variable(&mut self) -> Result<usize> {
        match self.rest.first() {
            Some(&Lexeme { token: Token::Name, text, line }) => {
                self.next();
                self.program.variable(text, line)
            }
            _ => Err(self.expected("a variable")),
        }
    }

    fn skip_label(&mut self) {
        if self.rest.get(1).is_some_and(|second| second.token == Token::Symbol(':'))
            && self.in_section()
        {
            self.next();
            self.next();
        }
    }

    fn sections(&mut self) -> Result<()> {
        let Some(Token::Section(Section::Objective(sense))) = self.peek() else {
            return Err(self.expected("`Minimize` or `Maximize`"));
        };
        self.next();
        self.program.sense = sense;
        self.skip_label();
        for term in self.expression(false)? {
            self.program.add_to_objective(term, self.line)?;
        }
        loop {
            let Some(&Lexeme { token: Token::Section(section), text, line }) = self.rest.first()
            else {
                // Without `End` the file may have been cut short, and rows lost.
                return Err(self.expected("a sign, a section or `End`"));
            };
            self.next();
            match section {
                Section::End => {
                    return if self.rest.is_empty() {
                        Ok(())
                    } else {
                        Err(self.expected("nothing after `End`"))
                    };
                }
                Section::Objective(_) => return Err(Error::new("the file has a second objective")),
                Section::Unsupported if self.in_section() => {
                    return Err(unsupported(format!("the section {}", quoted(text)), line));
                }
                _ => {}
            }
            while self.in_section() {
                match section {
                    Section::Rows => self.row()?,
                    Section::Bounds => self.bound()?,
                    _ => {
                        let variable = self.variable()?;
                        if section == Section::Binaries {
                            &mut self.binaries
                        } else {
                            &mut self.integers
                        }
                        .insert(variable);
                    }
                }
            }
        }
    }

    /// A sum of terms, up to the first token that cannot continue it.
    fn expression(&mut self, in_brackets: bool) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for place in 0.. {
            let starts_term =
                matches!(self.peek(), Some(Token::Number(_) | Token::Name | Token::Symbol('[')));
            let Some(sign) =
                self.take_sign().or((place == 0 && starts_term).then_some(Number::ONE))
            else {
                break;
            };
            let number = self.take_number();
            let weight = number.map_or(sign, |number| sign * number);
            if number.is_some() {
                self.take(Token::Symbol('*'));
            }
            if !in_brackets && self.take(Token::Symbol('[')) {
                let inner = self.brackets()?;
                terms.extend(
                    inner.into_iter().map(|term| Term { weight: term.weight * weight, ..term }),
                );
            } else if number.is_some() && self.peek() != Some(Token::Name) {
                terms.push(Term { weight, factors: Vec::new() });
            } else {
                terms.push(Term { weight, factors: self.product()? });
            }
        }
        Ok(terms)
    }

    /// What follows `[`, halved if `/ 2` follows the `]`.
    fn brackets(&mut self) -> Result<Vec<Term>> {
        let mut terms = self.expression(true)?;
        if !self.take(Token::Symbol(']')) {
            return Err(self.expected("a sign or `]`"));
        }
        if self.take(Token::Symbol('/')) {
            ensure!(self.take_number() == Some(2.into()), "brackets can be divided only by 2");
            terms.iter_mut().for_each(|term| term.weight = term.weight.halved());
        }
        Ok(terms)
    }

    fn product(&mut self) -> Result<Vec<(usize, bool)>> {
        let mut factors = vec![(self.variable()?, false)];
        if self.take(Token::Symbol('^')) {
            ensure!(self.take_number() == Some(2.into()), "the only power in the LP format is 2");
        } else if self.take(Token::Symbol('*')) {
            factors.push((self.variable()?, false));
        }
        Ok(factors)
    }

    fn row(&mut self) -> Result<()> {
        let line = self.rest.first().map_or(self.line, |first| first.line);
        self.skip_label();
        let terms = self.expression(false)?;
        let relation = self.take_relation().ok_or_else(|| self.expected("a sign or a relation"))?;
        let sign = self.take_sign().unwrap_or(Number::ONE);
        let bound = self.take_number();
        // More on the same line makes it a range, an indicator or the like, unless it is labelled.
        let goes_on = self.rest.first().is_some_and(|next| next.line == self.line)
            && self.rest.get(1).is_none_or(|second| second.token != Token::Symbol(':'));
        match bound {
            Some(bound) if !goes_on => self.program.add_row(&terms, relation, sign * bound, line),
            _ => Err(unsupported("its right-hand side is not a single number", line)),
        }
    }

    fn bound_value(&mut self) -> Result<f64> {
        let sign = self.take_sign().unwrap_or(Number::ONE).to_f64();
        let is_infinite = |lexeme: &Lexeme| {
            ["inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(lexeme.text))
        };
        if self.rest.first().is_some_and(is_infinite) {
            self.next();
            return Ok(sign * f64::INFINITY);
        }
        Ok(sign * self.take_number().ok_or_else(|| self.expected("a number"))?.to_f64())
    }

    /// `a <= x <= b`, either half of it, `x = a` or `x free`.
    fn bound(&mut self) -> Result<()> {
        let mut limits = Vec::new();
        if self.peek() != Some(Token::Name) {
            let value = self.bound_value()?;
            let relation = self.take_relation().ok_or_else(|| self.expected("a relation"))?;
            limits.push((relation != Relation::AtLeast, relation != Relation::AtMost, value));
        }
        let variable = self.variable()?;
        if self.rest.first().is_some_and(|next| next.text.eq_ignore_ascii_case("free")) {
            self.next();
            limits.extend([(true, false, f64::NEG_INFINITY), (false, true, f64::INFINITY)]);
        } else if let Some(relation) = self.take_relation() {
            limits.push((
                relation != Relation::AtMost,
                relation != Relation::AtLeast,
                self.bound_value()?,
            ));
        } else if limits.is_empty() {
            return Err(self.expected("a relation or `free`"));
        }
        let bounds = self.bounds.entry(variable).or_insert((0.0, f64::INFINITY, 0));
        for (is_lower, is_upper, value) in limits {
            *bounds = (
                if is_lower { value } else { bounds.0 },
                if is_upper { value } else { bounds.1 },
                self.line,
            );
        }
        Ok(())
    }

    /// Refuses variables that can be other than 0 or 1, and fixes those that can be only one.
    fn apply_bounds(&mut self) -> Result<()> {
        for (variable, (name, first_line)) in self.program.variables.iter().enumerate() {
            let (lower, upper, line) =
                self.bounds.get(&variable).copied().unwrap_or((0.0, f64::INFINITY, *first_line));
            let is_binary = self.binaries.contains(&variable)
                || self.integers.contains(&variable) && lower > -1.0 && upper < 2.0
                || lower == upper && (lower == 0.0 || lower == 1.0);
            if !is_binary {
                return Err(Error::new(format!("the variable {} is not binary", quoted(name)))
                    .at_line(line)
                    .help("polychoice supports only binary variables: list it under `Binary`"));
            }
            for (value, must_be_one) in [(0.0, true), (1.0, false)] {
                if !(lower..=upper).contains(&value) {
                    self.program.fixed.push((variable, must_be_one));
                }
            }
        }
        Ok(())
    }
}
