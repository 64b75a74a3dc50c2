//! A formula in doubles, printed step for step as the backend `written` takes it with its constants rounded once.

use nestfloor::backends::F64;
use nestfloor::code::{IntegerType, Library, Type};
use nestfloor::reference::{Binary, FloatWidth, Node, NodeId, Spacing, Unary};
use nestfloor::{Backend, ConstantRule, Formula, Program, sufficient};

use super::print::text::{Binding, Text};
use super::signature::{Parameter, Passed, Signature, is_safe};
use super::{Candidate, Method, division_last};
use crate::read::Language::{self, C, JavaScript, Python, Rust};

const DOUBLE: Passed = Passed::Float(FloatWidth::Double);
/// Longer formulas are not tried. Written out, one of so many characters may double with each operation.
const MOST_CHARACTERS: usize = 2000;

/// The formula as it stands, and then with the division last.
pub(super) fn candidates(signature: &Signature) -> Vec<Candidate> {
    let program = signature.program;
    let types = || program.code().into_iter().flat_map(|code| code.parts()).map(|part| part.ty);
    // A decimal that comes as a narrow float is not the nearest double.
    let is_spoilt = |parameter: &Parameter| {
        let is_exact = matches!(
            parameter.input.values().spacing(),
            Spacing::Floats { width: FloatWidth::Single, .. }
        );
        parameter.passed == Passed::Float(FloatWidth::Single) && !is_exact
    };
    if !program.is_integer_valued()
        || program.code().is_some() && types().all(Type::is_integer)
        || program.formula().variables().next().is_none()
        || signature.parameters.iter().any(is_spoilt)
        || program.formula().to_string().len() > MOST_CHARACTERS
    {
        return Vec::new();
    }
    let at_first = program.trace(&F64, signature.inputs.range().first());
    let is_changed = |id: NodeId| {
        let (Some(exact), Some(Ok(stepwise))) =
            (program.reference().fixed(id), &at_first[id.index()])
        else {
            return false;
        };
        let nearest = F64.nearest(exact, program.precision()).and_then(|x| F64.exact(&x));
        nearest.is_ok_and(|nearest| nearest.as_rational() != stepwise.as_rational())
    };
    let method =
        if types().any(|ty| matches!(ty, Type::Float(ty) if ty.width == FloatWidth::Single)) {
            Method::Doubles
        } else if program.formula().ids().any(is_changed) {
            Method::Constant
        } else if program.code().is_some() {
            // Its integer steps become doubles too.
            Method::Doubles
        } else {
            Method::Same
        };
    let mut candidates: Vec<Candidate> =
        [(method, program.formula().clone()), (Method::DivisionLast, division_last::of(program))]
            .into_iter()
            .filter_map(|(method, formula)| candidate(signature, method, &formula))
            .collect();
    candidates.dedup_by(|later, earlier| later.function.source == earlier.function.source);
    candidates
}

fn candidate(signature: &Signature, method: Method, formula: &Formula) -> Option<Candidate> {
    let (program, language) = (signature.program, signature.language);
    let mut settings = program.settings();
    settings.constants = ConstantRule::Exact;
    let library = match language {
        C => Library::C,
        Rust => Library::Rust,
        JavaScript => Library::JavaScript,
        Python => Library::Python,
    };
    let model = Program::compile(formula, settings)
        .ok()?
        .with_instruction_set(program.instruction_set())
        .with_library(library);
    let mut printer = DoublesPrinter {
        signature,
        model: &model,
        statements: Vec::new(),
        texts: Vec::new(),
        calls_library: false,
        locals: 0,
    };
    for parameter in signature
        .parameters
        .iter()
        .filter(|own| formula.variables().any(|name| name == own.input.name()))
    {
        let name = &parameter.name;
        printer.statements.extend(match (language, parameter.passed) {
            (Python, Passed::Integer(_)) => Some(format!("{name} = float({name})")),
            (JavaScript, Passed::Integer(_)) => Some(format!("{name} = Number({name});")),
            (Rust, passed) if passed != DOUBLE => Some(format!("let {name} = {name} as f64;")),
            _ => None,
        });
    }
    for id in formula.ids() {
        let text = printer.node(id);
        printer.texts.push(text);
    }
    let value = printer.text(formula.root())?;
    let is_rounding = matches!(formula.node(formula.root()), Node::Unary(op, _) if op.takes_floor() && *op != Unary::Frac);
    // The result must fit both an `i64` and a number in JavaScript.
    sufficient::most_size(&model, signature.inputs.range()).filter(is_safe)?;
    let value = match language {
        C => format!("(int64_t){}", value.at(Binding::Prefix)),
        Rust => format!("{} as i64", value.at(Binding::Prefix)),
        // −0 becomes 0.
        JavaScript => format!("{} + 0", value.at(Binding::Sum)),
        Python => match value.code.strip_prefix("float(").filter(|_| is_rounding) {
            Some(rest) => rest.strip_suffix(')')?.to_owned(),
            None => format!("int({})", value.code),
        },
    };
    let mut function =
        signature.function(&printer.statements, &value, Passed::Integer(IntegerType::signed(64)));
    function.uses_math |= language == C;
    Some(Candidate { method, calls_library: printer.calls_library, function, model })
}

/// Prints a formula as code in doubles.
struct DoublesPrinter<'a> {
    signature: &'a Signature<'a>,
    model: &'a Program,
    statements: Vec<String>,
    /// For each node, unless it cannot be printed.
    texts: Vec<Option<Text>>,
    calls_library: bool,
    locals: usize,
}

impl DoublesPrinter<'_> {
    fn language(&self) -> Language {
        self.signature.language
    }

    fn text(&self, id: NodeId) -> Option<Text> {
        self.texts[id.index()].clone()
    }

    fn literal(&self, x: f64) -> Option<Text> {
        let binding = if x < 0.0 { Binding::Sum } else { Binding::Atom };
        x.is_finite().then(|| Text::new(format!("{x:?}"), binding))
    }

    fn local(&mut self, value: &Text, qualifier: &str) -> Text {
        self.locals += 1;
        let name = format!("t{}", self.locals);
        self.statements
            .push(format!("{qualifier}{}", self.signature.assignment(&name, DOUBLE, &value.code)));
        Text::atom(name)
    }

    fn call(&self, name: &str, x: &Text) -> Text {
        let code = &x.code;
        Text::atom(match (self.language(), name) {
            (Rust, "log") => format!("{}.ln()", x.at(Binding::Atom)),
            (Rust, _) => format!("{}.{name}()", x.at(Binding::Atom)),
            (C, "abs") => format!("fabs({code})"),
            (Python, "floor" | "ceil" | "trunc") => format!("float(math.{name}({code}))"),
            (C, _) | (Python, "abs") => format!("{name}({code})"),
            (JavaScript, _) => format!("Math.{name}({code})"),
            (Python, _) => format!("math.{name}({code})"),
        })
    }

    /// In C, a product that goes into a sum is stored first, so that no compiler fuses the two.
    fn summand(&mut self, x: Text) -> Text {
        match self.language() == C && x.binding != Binding::Atom && x.code.contains(['*', '/']) {
            true => self.local(&x, "volatile "),
            false => x,
        }
    }

    fn is_constant(&self, id: NodeId) -> bool {
        self.model.reference().fixed(id).is_some()
    }

    /// Whether `id` is free of the steps that Python refuses where others give an infinity.
    fn is_tame(&self, id: NodeId) -> bool {
        use Binary::{Add, Max, Min, Mul, Sub};
        let node = self.model.formula().node(id);
        let is_plain = matches!(
            node,
            Node::Binary(Add | Sub | Mul | Min | Max, ..)
                | Node::Unary(Unary::Neg | Unary::Abs | Unary::Sqrt, _)
        );
        self.is_constant(id)
            || node.variable().is_some()
            || is_plain && node.operands().all(|x| self.is_tame(x))
    }

    fn node(&mut self, id: NodeId) -> Option<Text> {
        let formula = self.model.formula();
        if let Some(value) = self.model.reference().fixed(id) {
            // A constant with a floor in it is taken in steps.
            let has_floor = formula.part(id).nodes().iter().any(|node| match node {
                Node::Unary(op, _) => op.takes_floor(),
                _ => matches!(node, Node::Compare(..) | Node::If(..)),
            });
            return self
                .literal(F64.nearest(value, self.model.precision()).ok().filter(|_| !has_floor)?);
        }
        let text = match *formula.node(id) {
            Node::Unary(op, x) => self.unary(op, self.text(x)?, self.is_tame(x))?,
            Node::Binary(op, x, y) => self.binary(op, x, y)?,
            ref leaf => {
                let parameters = &self.signature.parameters;
                let Parameter { name, passed, .. } =
                    parameters.iter().find(|own| Some(own.input.name()) == leaf.variable())?;
                return Some(match self.language() == C && *passed != DOUBLE {
                    true => Text::new(format!("(double){name}"), Binding::Prefix),
                    false => Text::atom(name),
                });
            }
        };
        let uses = formula.nodes().iter().flat_map(Node::operands).filter(|&x| x == id).count();
        // A local in C would hide a product from `summand`.
        let qualifier =
            if self.language() == C && text.binding != Binding::Atom { "volatile " } else { "" };
        Some(if uses > 1 { self.local(&text, qualifier) } else { text })
    }

    fn unary(&mut self, op: Unary, x: Text, is_tame: bool) -> Option<Text> {
        use Unary::{
            Acos, Asin, Atan, Cbrt, Cos, Cosh, Exp, Log, Log2, Log10, Sin, Sinh, Tan, Tanh,
        };
        Some(match op {
            Unary::Neg => Text::new(format!("-{}", x.at(Binding::Atom)), Binding::Prefix),
            Unary::Floor | Unary::Ceil | Unary::Trunc | Unary::Abs | Unary::Sqrt => {
                self.call(op.name(), &x)
            }
            Unary::RoundAway if matches!(self.language(), C | Rust) => self.call("round", &x),
            Unary::RoundEven => match self.language() {
                C => self.call("rint", &x),
                Rust => self.call("round_ties_even", &x),
                Python => Text::atom(format!("float(round({}))", x.code)),
                JavaScript => return None,
            },
            Unary::Round => {
                let raised = Text::infix(&self.summand(x), "+", &Text::atom("0.5"));
                self.call("floor", &raised)
            }
            // These make a number of an infinity.
            Exp | Atan | Tanh if !is_tame && self.language() == Python => return None,
            Cbrt | Exp | Log | Log2 | Log10 | Sin | Cos | Tan | Asin | Acos | Atan | Sinh
            | Cosh | Tanh => {
                self.calls_library = true;
                self.call(op.name(), &x)
            }
            _ => return None,
        })
    }

    fn binary(&mut self, op: Binary, left: NodeId, right: NodeId) -> Option<Text> {
        let (x, y) = (self.text(left)?, self.text(right)?);
        Some(match op {
            Binary::Add | Binary::Sub => Text::infix(&self.summand(x), op.name(), &self.summand(y)),
            // A quotient makes a number of an infinity too.
            Binary::Div if self.language() == Python && !self.is_tame(right) => return None,
            Binary::Mul | Binary::Div => Text::infix(&x, op.name(), &y),
            // So do these. A NaN would spread to the result, so what a language makes of one does not matter.
            Binary::Min | Binary::Max
                if self.language() == Python && !(self.is_tame(left) && self.is_tame(right)) =>
            {
                return None;
            }
            Binary::Min | Binary::Max => {
                let prefix = match self.language() {
                    C => "f",
                    Rust => "f64::",
                    JavaScript => "Math.",
                    Python => "",
                };
                Text::atom(format!("{prefix}{}({}, {})", op.name(), x.code, y.code))
            }
            Binary::Pow => {
                let exponent = self
                    .model
                    .reference()
                    .fixed(right)?
                    .as_integer()?
                    .to_u32()
                    // Squares and cubes are written out as products.
                    .filter(|k| (2..=3).contains(k))?;
                let x = if x.code.contains(' ') { self.local(&x, "") } else { x };
                (1..exponent).fold(x.clone(), |power, _| Text::infix(&power, "*", &x))
            }
            _ => return None,
        })
    }
}
