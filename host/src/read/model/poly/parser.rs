//! Expressions and conditions, by recursive descent.

use super::scanner::{Names, Scanner, Token, token};
use crate::error::{Result, ensure, quoted};
use crate::number::Figure;
use crate::read::text::Line;
use crate::{Condition, Error, Expression, Group, Model, Number, limits, memory};

const DEEPEST: usize = 100;
const BYTES_A_TERM: u64 = 300;
const RELATIONS: [&str; 7] = ["<=", "=", "==", ">=", "<", ">", "!="];

pub(super) type Reading = fn(&str) -> Result<Figure>;

pub(super) enum Item {
    Sum(Expression),
    Condition(Condition),
    /// A variable that stands alone.
    Group(Group),
}

pub(super) struct Parser<'a, 'm, L> {
    pub(super) scanner: Scanner<'a, L>,
    pub(super) model: &'m mut Model,
    names: &'m Names,
    reading: Reading,
    /// The open brackets.
    depth: usize,
    /// Whether the statement goes on after its line, although no bracket or sign is open.
    pub(super) runs_on: bool,
}

impl<'a, 'm, L: Iterator<Item = Line<'a>>> Parser<'a, 'm, L> {
    pub(super) fn new(
        scanner: Scanner<'a, L>,
        model: &'m mut Model,
        names: &'m Names,
        reading: Reading,
    ) -> Self {
        Self { scanner, model, names, reading, depth: 0, runs_on: false }
    }

    fn peek(&mut self, may_begin: bool, is_due: bool) -> Result<(Token<'a>, usize)> {
        match self.scanner.word(is_due || self.runs_on || self.depth > 0) {
            // A variable may be called `if`, but after a row's relation the word begins a premise.
            Some(word)
                if !self.runs_on
                    && self.depth == 0
                    && word.eq_ignore_ascii_case("if")
                    && !may_begin =>
            {
                Ok((Token::Symbol("if"), 2))
            }
            Some(word) => token(word, may_begin, self.model, self.names),
            None => Ok((Token::End, 0)),
        }
    }

    /// Takes the next token if it is one of `symbols`.
    pub(super) fn take(&mut self, symbols: &[&str]) -> Result<Option<&'a str>> {
        Ok(match self.peek(false, false)? {
            (Token::Symbol(symbol), length) if symbols.contains(&symbol) => {
                self.scanner.skip(length);
                Some(symbol)
            }
            _ => None,
        })
    }

    pub(super) fn relation(&mut self) -> Result<Option<&'a str>> {
        self.take(&RELATIONS)
    }

    /// The refusal of what stands where `what` should.
    pub(super) fn missing(&mut self, what: &str) -> Error {
        match self.scanner.word(false) {
            Some(word) => Error::new(format!("{what} should come before {}", quoted(word))),
            None if self.runs_on || self.depth > 0 || self.scanner.later.next().is_none() => {
                Error::new(format!("the file ends where {what} should follow"))
            }
            None => Error::new(format!("the line ends where {what} should follow")),
        }
    }

    /// A sum, or a comparison of two, or a sum between two numbers.
    pub(super) fn comparison(&mut self) -> Result<Item> {
        let left = self.sum(true)?;
        match self.relation()? {
            Some(relation) => self.compare(left, relation).map(Item::Condition),
            None => Ok(left),
        }
    }

    /// The same from after the first relation.
    pub(super) fn compare(&mut self, left: Item, relation: &str) -> Result<Condition> {
        // A range may have no terms.
        let has_terms = self.scanner.word(true) != Some("<=");
        let right = self.sum(has_terms)?;
        if let (Item::Group(one), Item::Group(other)) = (&left, &right)
            && ["=", "==", "!="].contains(&relation)
            && [one, other].iter().any(|&&it| !self.model.has_values(it))
        {
            let same = self.model.same_choice(*one, *other)?;
            return Ok(if relation == "!=" { !same } else { same });
        }
        let (left, right) = (self.value(left)?, self.value(right)?);
        if let Some(second) = self.relation()? {
            self.runs_on = false;
            let upper = self.sum(true).and_then(|it| self.value(it))?;
            let bounds = [left.constant(), upper.constant()];
            ensure!(
                [relation, second] == ["<="; 2] && bounds.iter().all(Option::is_some),
                "a range is written `a <= terms <= b`"
            );
            return Ok(Condition::within(right, bounds));
        }
        Ok(match relation {
            "<=" => left.at_most(right),
            ">=" => left.at_least(right),
            "<" => left.less_than(right),
            ">" => left.more_than(right),
            "!=" => left.other_than(right),
            _ => left.equal_to(right),
        })
    }

    pub(super) fn value(&mut self, item: Item) -> Result<Expression> {
        match item {
            Item::Sum(sum) => Ok(sum),
            Item::Condition(condition) => self.model.truth(condition),
            Item::Group(group) if self.model.has_values(group) => Ok(group.into()),
            Item::Group(group) => Err(self.needs_a_choice(group)),
        }
    }

    fn needs_a_choice(&self, group: Group) -> Error {
        let name = self.model.name_of(group);
        Error::new(format!("{} is not binary, so it needs a choice: `{name}=...`", quoted(name)))
    }

    pub(super) fn condition(&mut self) -> Result<Condition> {
        let item = self.comparison()?;
        self.as_condition(item)
    }

    pub(super) fn as_condition(&self, item: Item) -> Result<Condition> {
        match item {
            Item::Condition(condition) => Ok(condition),
            Item::Group(group) if !self.model.has_values(group) => Err(self.needs_a_choice(group)),
            _ => Err(Error::new("a value stands where a condition should")
                .help("compare it, as in `n > 0`")),
        }
    }

    /// Terms between signs. A factor that stands alone keeps its kind.
    pub(super) fn sum(&mut self, is_due: bool) -> Result<Item> {
        let (mut sum, mut is_first) = (Expression::default(), true);
        loop {
            let sign = match self.peek(is_first, is_due && is_first)? {
                (Token::Symbol(sign @ ("+" | "-")), length) => {
                    self.scanner.skip(length);
                    Some(sign)
                }
                (Token::Number(_), _) => None,
                (Token::Symbol("(" | "!"), _) if is_first => None,
                (Token::Symbol(_) | Token::End, _) if !is_due || !is_first => {
                    return Ok(Item::Sum(sum));
                }
                _ => None,
            };
            let lone = self.term(&mut sum, sign == Some("-"))?;
            let goes_on =
                matches!(self.peek(false, false)?.0, Token::Symbol("+" | "-") | Token::Number(_));
            match lone {
                Some(item) if is_first && sign.is_none() && !goes_on => return Ok(item),
                Some(Item::Sum(value)) => sum = added(sum, value)?,
                Some(item) => sum = sum + self.value(item)?,
                None => {}
            }
            is_first = false;
        }
    }

    /// Adds a weight times factors to `sum`; or returns the factor, if there is nothing else.
    pub(super) fn term(&mut self, sum: &mut Expression, is_negative: bool) -> Result<Option<Item>> {
        let mut weight = None;
        if let (Token::Number(text), length) = self.peek(true, true)? {
            weight = Some((self.reading)(text)?);
            self.scanner.skip(length);
        }
        let (mut values, mut literals, mut others) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let (token, length) = self.peek(false, false)?;
            match token {
                Token::Literal(literal) => literals.push(literal),
                Token::Value(group) => values.push(group),
                _ => match self.factor()? {
                    Some(item) => {
                        others.push(item);
                        continue;
                    }
                    None => break,
                },
            }
            self.scanner.skip(length);
        }
        match values.len() + literals.len() + others.len() {
            0 if weight.is_none() => return Err(self.missing("a term")),
            1 if weight.is_none() && !is_negative => {
                let literal = literals.pop().map(|it| Item::Condition(it.into()));
                return Ok(others.pop().or(literal).or(values.pop().map(Item::Group)));
            }
            _ => {}
        }
        let weight = weight.unwrap_or(Figure::exact(Number::ONE));
        let weight = if is_negative { -weight } else { weight };
        if others.is_empty() {
            sum.add_figure(weight, &values, literals);
            return Ok(None);
        }
        let mut product = Expression::default();
        product.add_figure(weight, &values, literals);
        for item in others {
            let factor = self.value(item)?;
            let sizes = [
                product.size().saturating_mul(factor.term_count()),
                factor.size().saturating_mul(product.term_count()),
            ];
            make_room(sizes[0].saturating_add(sizes[1]))?;
            product = product * factor;
        }
        *sum = added(std::mem::take(sum), product)?;
        Ok(None)
    }

    fn factor(&mut self) -> Result<Option<Item>> {
        let (token, length) = self.peek(false, false)?;
        if matches!(token, Token::Number(_) | Token::End)
            || matches!(token, Token::Symbol(it) if it != "(" && it != "!")
        {
            return Ok(None);
        }
        self.scanner.skip(length);
        Ok(Some(match token {
            Token::Literal(literal) => Item::Condition(literal.into()),
            Token::Value(group) | Token::Group(group) => Item::Group(group),
            Token::Named(name) => match &self.names[name] {
                (_, Some(condition)) => Item::Condition(condition.clone()),
                (value, None) => Item::Sum(value.clone()),
            },
            Token::Symbol("!") => {
                let item = self.nested(Self::factor)?.ok_or_else(|| self.missing("a condition"))?;
                Item::Condition(!self.as_condition(item)?)
            }
            Token::Function(function) => self.bracketed(|parser| parser.call(function))?,
            _ => self.bracketed(Self::comparison)?,
        }))
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth = limits::check(self.depth + 1, DEEPEST, "levels of brackets")?;
        read(self).inspect(|_| self.depth -= 1)
    }

    fn bracketed(&mut self, read: impl FnOnce(&mut Self) -> Result<Item>) -> Result<Item> {
        let line = self.scanner.line.number;
        self.nested(|parser| {
            let item = read(parser)?;
            parser.take(&[")"])?.map(|_| item).ok_or_else(|| parser.missing("`)`"))
        })
        .map_err(|error| match self.scanner.line.number == line {
            true => error,
            false => error.help_instead(format!("a bracket on line {line} is still open")),
        })
    }

    fn list<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.take(&[","])?.is_some() {
            items.push(read(self)?);
        }
        Ok(items)
    }

    fn values(&mut self) -> Result<Vec<Expression>> {
        self.list(|parser| parser.comparison().and_then(|it| parser.value(it)))
    }

    /// Variables by their names, with or without commas between them.
    fn groups(&mut self) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        loop {
            let (token, length) = self.peek(false, false)?;
            match token {
                Token::Value(group) | Token::Group(group) => groups.push(group),
                Token::Literal(it) if !self.scanner.line.text[..length].contains(['=', '!']) => {
                    groups.push(Group(it.group))
                }
                Token::Symbol(",") => {}
                _ => return Ok(groups),
            }
            self.scanner.skip(length);
        }
    }

    fn call(&mut self, function: &str) -> Result<Item> {
        Ok(match function {
            "max" => Item::Sum(self.values().and_then(|it| self.model.max(it))?),
            "min" => Item::Sum(self.values().and_then(|it| self.model.min(it))?),
            "abs" => {
                let mut values = self.values()?;
                ensure!(values.len() == 1, "`abs` takes one value, not {}", values.len());
                Item::Sum(self.model.abs(values.remove(0))?)
            }
            "count" => Item::Sum(self.list(Self::condition).and_then(|it| self.model.count(it))?),
            "any" => Item::Condition(self.list(Self::condition).and_then(|it| self.model.any(it))?),
            "all" => Item::Condition(self.list(Self::condition).and_then(|it| self.model.all(it))?),
            "lookup" => {
                let groups = self.groups()?;
                self.take(&[":"])?
                    .ok_or_else(|| self.missing("a `:` between the groups and the cells"))?;
                let cells = self
                    .values()
                    .map_err(|error| error.help_instead("put commas between the cells"))?;
                Item::Sum(self.model.lookup(&groups, cells)?)
            }
            _ => {
                ensure!(
                    !self.model.earlier.is_empty(),
                    "`changes` needs an `earlier` line before it"
                );
                let groups = self.groups()?;
                Item::Sum(if groups.is_empty() {
                    self.model.changes()
                } else {
                    self.model.changes_among(groups)
                })
            }
        })
    }
}

fn added(sum: Expression, more: Expression) -> Result<Expression> {
    // Asking the system is slow, so it is asked only as the size doubles.
    let size = sum.size() + more.size();
    if size.leading_zeros() < sum.size().leading_zeros() {
        make_room(size)?;
    }
    Ok(sum + more)
}

/// Names stand for whole expressions, so a short file can ask for a huge one.
fn make_room(terms: usize) -> Result<()> {
    limits::check(terms, limits::COMBINATIONS, "terms and factors in one expression")?;
    memory::ensure(terms as u64 * BYTES_A_TERM, "an expression")
}
