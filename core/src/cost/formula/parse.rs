//! The text of a formula to its tree, by recursive descent.

use super::term::{Function, Operator, Term};

/// Names, numbers, operators and brackets. An agency's longest function has about 200, and the limit
/// bounds both the time of one evaluation and the depth of its recursion.
const MAX_SYMBOLS: usize = 1000;
/// Brackets, signs and powers within one another.
const MAX_DEPTH: usize = 64;

/// Those of two characters come first, so that `<=` is not taken for `<`.
const COMPARISONS: [(&str, [bool; 3]); 8] = [
    ("<=", [true, true, false]),
    (">=", [false, true, true]),
    ("==", [false, true, false]),
    ("!=", [true, false, true]),
    ("<>", [true, false, true]),
    ("<", [true, false, false]),
    (">", [false, false, true]),
    ("=", [false, true, false]),
];
const FUNCTIONS: [&str; 7] = ["min", "max", "exp", "ln", "sqrt", "trunc", "if"];
const STRAY_COMMA: &str = "a comma only parts arguments; write a number with a point, as in 0.15";

pub(super) struct Parsed {
    pub root: Term,
    pub names: Vec<String>,
    pub has_flow: bool,
}

pub(super) fn formula(text: &str) -> Result<Parsed, String> {
    let rest = text.trim_start();
    let mut parser = Parser { text, rest, symbols: 0, depth: 0, names: Vec::new(), has_flow: false };
    let root = parser.comparison()?;
    match parser.rest.chars().next() {
        None => Ok(Parsed { root, names: parser.names, has_flow: parser.has_flow }),
        Some(')') => Err(parser.fault("this bracket was never opened")),
        Some(',') => Err(parser.fault(STRAY_COMMA)),
        Some(_) => Err(parser.fault("expected one of `+ - * / ^` or a comparison")),
    }
}

struct Parser<'t> {
    text: &'t str,
    /// What is still to be read. It never starts with a space.
    rest: &'t str,
    symbols: usize,
    depth: usize,
    names: Vec<String>,
    has_flow: bool,
}

fn pair(operator: Operator, left: Term, right: Term) -> Term {
    Term::Pair(operator, Box::new([left, right]))
}

impl<'t> Parser<'t> {
    fn fault(&self, what: &str) -> String {
        self.fault_at(self.rest, what)
    }

    fn fault_at(&self, rest: &str, what: &str) -> String {
        const SHOWN: usize = 20;
        if rest.is_empty() {
            return format!("at the end of the formula: {what}");
        }
        let position = self.text[..self.text.len() - rest.len()].chars().count() + 1;
        let shown: String = rest.chars().take(SHOWN).take_while(|c| !c.is_control()).collect();
        format!("at character {position} of the formula, `{}`: {what}", shown.trim_end())
    }

    fn advance(&mut self, bytes: usize) -> &'t str {
        let (symbol, rest) = self.rest.split_at(bytes);
        (self.rest, self.symbols) = (rest.trim_start(), self.symbols + 1);
        symbol
    }

    fn eat(&mut self, symbol: &str) -> bool {
        self.rest.starts_with(symbol) && !self.advance(symbol.len()).is_empty()
    }

    fn choose<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(symbol, _)| self.eat(symbol)).map(|(_, choice)| *choice)
    }

    fn comparison(&mut self) -> Result<Term, String> {
        let left = self.sum()?;
        let Some(cases) = self.choose(&COMPARISONS) else { return Ok(left) };
        let right = self.sum()?;
        if COMPARISONS.iter().any(|(symbol, _)| self.rest.starts_with(symbol)) {
            return Err(self.fault("comparisons do not chain; write `(a < b) * (b < c)`"));
        }
        Ok(pair(Operator::Compare(cases), left, right))
    }

    fn sum(&mut self) -> Result<Term, String> {
        self.chain(&[("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Term, String> {
        self.chain(&[("*", Operator::Multiply), ("/", Operator::Divide)], Self::signed)
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Result<Term, String>,
    ) -> Result<Term, String> {
        let mut term = operand(self)?;
        while let Some(operator) = self.choose(operators) {
            term = pair(operator, term, operand(self)?);
        }
        Ok(term)
    }

    /// As in mathematics, `-a^b` is −(a^b), and `a^b^c` is a^(b^c).
    fn signed(&mut self) -> Result<Term, String> {
        if self.depth > MAX_DEPTH {
            return Err(
                self.fault(&format!("it is over the limit of {MAX_DEPTH} levels of nesting; simplify it"))
            );
        }
        self.depth += 1;
        let term = match self.choose(&[("-", true), ("+", false)]) {
            Some(true) => Term::Call(Function::Negate, Box::new(self.signed()?)),
            Some(false) => self.signed()?,
            None => match self.atom()? {
                base if self.eat("^") || self.eat("**") => pair(Operator::Power, base, self.signed()?),
                atom => atom,
            },
        };
        self.depth -= 1;
        if self.symbols > MAX_SYMBOLS {
            return Err(format!(
                "the formula is over the limit of {MAX_SYMBOLS} names, numbers, operators and brackets; move \
                 what does not depend on `flow` into a column"
            ));
        }
        Ok(term)
    }

    fn atom(&mut self) -> Result<Term, String> {
        let start = self.rest;
        if self.eat("(") {
            let inner = self.comparison()?;
            return self.close(start).map(|()| inner);
        }
        if start.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let length = start.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(start.len());
        if length == 0 {
            return Err(self.fault("expected a number, a name or `(`"));
        }
        let name = self.advance(length);
        if self.rest.starts_with('(') || FUNCTIONS.contains(&name) {
            return self.call(name, start);
        }
        if name.eq_ignore_ascii_case("flow") {
            self.has_flow = true;
            return Ok(Term::Flow);
        }
        Ok(Term::Parameter(self.names.iter().position(|known| known == name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })))
    }

    fn number(&mut self) -> Result<Term, String> {
        let start = self.rest;
        let mut after = start.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let exponent =
            after.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(digits) = exponent.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
            after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        }
        let number = self.advance(start.len() - after.len()).parse().ok().filter(|x: &f64| x.is_finite());
        number.map(Term::Number).ok_or_else(|| self.fault_at(start, "write a number like 1500, 0.15 or 1e-3"))
    }

    fn close(&mut self, opening: &str) -> Result<(), String> {
        match self.eat(")") {
            true => Ok(()),
            false if self.rest.is_empty() => Err(self.fault_at(opening, "this bracket is never closed")),
            false if self.rest.starts_with(',') => Err(self.fault(STRAY_COMMA)),
            false => Err(self.fault("expected one of `+ - * / ^`, a comparison or `)`")),
        }
    }

    fn call(&mut self, name: &str, start: &str) -> Result<Term, String> {
        let (name, opening) = (name.to_lowercase(), self.rest);
        if !FUNCTIONS.contains(&name.as_str()) {
            let known = FUNCTIONS.join(", ");
            return Err(self.fault_at(start, &format!("the functions are {known}; to multiply, write `*`")));
        }
        let mut arguments = Vec::new();
        while self.eat(if arguments.is_empty() { "(" } else { "," }) {
            arguments.push(self.comparison()?);
        }
        if !arguments.is_empty() {
            self.close(opening)?;
        }
        let of_one = |function, arguments: Vec<Term>| {
            let [inner] = arguments.try_into().map_err(|_| "(x)")?;
            Ok(Term::Call(function, Box::new(inner)))
        };
        let of_many = |operator, arguments: Vec<Term>| {
            let are_enough = arguments.len() > 1;
            arguments.into_iter().reduce(|a, b| pair(operator, a, b)).filter(|_| are_enough).ok_or("(a, b)")
        };
        let term = match name.as_str() {
            "exp" => of_one(Function::Exp, arguments),
            "ln" => of_one(Function::Ln, arguments),
            "sqrt" => of_one(Function::Sqrt, arguments),
            "trunc" => of_one(Function::Trunc, arguments),
            "min" => of_many(Operator::Min, arguments),
            "max" => of_many(Operator::Max, arguments),
            _ => arguments.try_into().map(Term::If).map_err(|_| "(test, then, else)"),
        };
        term.map_err(|usage| self.fault_at(start, &format!("write `{name}{usage}`")))
    }
}
