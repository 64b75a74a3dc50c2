//! Turns tree-sitter's parse trees into a [`Function`]. What the languages' grammars share is here.

mod c;
mod javascript;
mod python;
mod rust;

use std::collections::HashMap;
use std::ops::ControlFlow;

use tree_sitter::{Node, ParseOptions, ParseState, Parser, Tree};

use super::tree::{
    Expression, Function, Infix, Kind, Local, LocalId, Prefix, Span, Statement, TypeName,
};
use super::{Language, MAX_DEPTH, MAX_STEPS, Rejection};

type Read<T> = Result<T, Rejection>;

pub(super) fn parse(text: &str, language: Language) -> Read<Function> {
    match language {
        Language::Python => python::parse(text),
        Language::JavaScript => javascript::parse(text),
        Language::C => c::parse(text),
        Language::Rust => rust::parse(text),
    }
}

/// The user's text, perhaps with more around it to make it a whole file, and its parse tree.
struct Parsed {
    text: String,
    /// Where the user's text is in that.
    own: Span,
    tree: Tree,
}

/// The parse tree of `text`, unless that takes too many steps. Recovering from one error after another
/// can take minutes.
fn tree(grammar: impl Into<tree_sitter::Language>, text: &[u8]) -> Read<Tree> {
    /// The parser reports after each hundred steps. The longest valid code takes under half of this.
    const MOST_REPORTS: usize = 10_000;
    /// A step that recovers from an error takes about as long as this many others.
    const RECOVERY_WEIGHT: usize = 50;
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).expect("the grammars match the library");
    let mut reports = 0;
    let mut count = |state: &ParseState| {
        reports += if state.has_error() { RECOVERY_WEIGHT } else { 1 };
        if reports > MOST_REPORTS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = ParseOptions::new().progress_callback(&mut count);
    let tree = parser.parse_with_options(
        &mut |at, _| text.get(at..).unwrap_or_default(),
        None,
        Some(options),
    );
    tree.ok_or_else(|| {
        Rejection::new(
            0..0,
            "this takes too many steps to parse: paste a shorter part, and check its language",
        )
    })
}

impl Parsed {
    fn new(
        grammar: impl Into<tree_sitter::Language>,
        [before, own, after]: [&str; 3],
    ) -> Read<Self> {
        let text = [before, own, after].concat();
        let tree = tree(grammar, text.as_bytes())?;
        Ok(Self { own: before.len()..before.len() + own.len(), text, tree })
    }

    fn span(&self, node: Node) -> Span {
        let own = |at: usize| at.clamp(self.own.start, self.own.end) - self.own.start;
        own(node.start_byte())..own(node.end_byte())
    }

    fn text(&self, node: Node) -> &str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    /// Refuses text that is not in the grammar.
    fn check(&self, language: Language) -> Read<()> {
        let mut node = self.tree.root_node();
        if !node.has_error() {
            return Ok(());
        }
        while let Some(inner) = node.children(&mut node.walk()).find(Node::has_error) {
            node = inner;
        }
        let mend = match node.is_missing() {
            true => format!("add the `{}` that is missing here", node.kind()),
            false => "paste a whole expression or function, or choose another language with --from"
                .to_owned(),
        };
        Err(Rejection::new(self.span(node), format!("this is not valid {language}: {mend}")))
    }
}

/// A node's named children, without comments.
fn children(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).filter(|child| !child.is_extra()).collect()
}

/// The language's own ways with expressions and statements.
type Expressions = fn(&mut Reader, Node) -> Read<Kind>;
type Statements = fn(&mut Reader, Node, &mut Vec<Statement>) -> Read<()>;

/// What is known while the tree is walked.
struct Reader<'a> {
    parsed: &'a Parsed,
    expressions: Expressions,
    statements: Statements,
    locals: Vec<Local>,
    /// The names in scope, innermost last.
    scopes: Vec<HashMap<String, LocalId>>,
    /// The locals that JavaScript declares with `const`.
    constants: Vec<LocalId>,
    /// What imported names stand for.
    imports: HashMap<String, String>,
    depth: usize,
    /// How many nodes have been read. A chain of comparisons reads some twice.
    count: usize,
    /// The function, once its signature has been read.
    signature: Option<Signature>,
}

struct Signature {
    result: Option<TypeName>,
    span: Span,
}

const OUT_OF_SCOPE: &str =
    "write it with numbers, names, operators, casts and the usual math functions";

impl<'a> Reader<'a> {
    fn new(parsed: &'a Parsed, expressions: Expressions, statements: Statements) -> Self {
        let (locals, imports, scopes) = (Vec::new(), HashMap::new(), vec![HashMap::new()]);
        Self {
            parsed,
            expressions,
            statements,
            locals,
            scopes,
            imports,
            constants: Vec::new(),
            depth: 0,
            count: 0,
            signature: None,
        }
    }

    fn text(&self, node: Node) -> &'a str {
        self.parsed.text(node)
    }

    fn refuse<T>(&self, node: Node, message: impl Into<String>) -> Read<T> {
        Err(Rejection::new(self.parsed.span(node), message.into()))
    }

    /// Refuses a kind of node by its name.
    fn unsupported<T>(&self, node: Node) -> Read<T> {
        let kind = node.kind();
        let has = |words: &[&str]| kind.split('_').any(|word| words.contains(&word));
        let (what, mend) = if has(&["for", "while", "do", "loop", "comprehension", "generator"]) {
            ("a loop".to_owned(), "paste its body, and give its variable with --for")
        } else if has(&[
            "subscript",
            "index",
            "array",
            "list",
            "tuple",
            "dictionary",
            "pointer",
            "reference",
        ]) {
            (
                "an array or a pointer".to_owned(),
                "write a plain name for the number, and give its values with --for",
            )
        } else if has(&["switch", "match"]) {
            ("a `switch` or `match`".to_owned(), "write `if` and `else`")
        } else if has(&["statement", "item", "definition", "declaration", "preproc"]) {
            (
                format!("this {}", kind.replace('_', " ")),
                "keep to assignments, `if`, `else` and `return`",
            )
        } else {
            (format!("this {}", kind.replace('_', " ")), OUT_OF_SCOPE)
        };
        self.refuse(node, format!("{what} is not supported: {mend}"))
    }

    fn field<'t>(&self, node: Node<'t>, name: &str) -> Read<Node<'t>> {
        node.child_by_field_name(name).map_or_else(|| self.unsupported(node), Ok)
    }

    fn only_child<'t>(&self, node: Node<'t>) -> Read<Node<'t>> {
        match children(node)[..] {
            [only] => Ok(only),
            _ => self.refuse(node, "there must be one number here: write one expression"),
        }
    }

    fn deeper<T>(&mut self, node: Node, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        (self.depth, self.count) = (self.depth + 1, self.count + 1);
        if self.count > MAX_STEPS {
            return Err(Rejection::too_long(&self.parsed.span(node)));
        }
        if self.depth > MAX_DEPTH {
            return self.refuse(
                node,
                format!("too deep: the limit is {MAX_DEPTH} levels, so split it into locals"),
            );
        }
        let value = read(self)?;
        self.depth -= 1;
        Ok(value)
    }

    fn expression(&mut self, node: Node) -> Read<Expression> {
        self.deeper(node, |reader| match node.kind() {
            "parenthesized_expression" => reader.expression(reader.only_child(node)?),
            _ => (reader.expressions)(reader, node).map(|kind| reader.at(node, kind)),
        })
    }

    fn at(&self, node: Node, kind: Kind) -> Expression {
        Expression { span: self.parsed.span(node), kind }
    }

    fn expression_in(&mut self, node: Node, field: &str) -> Read<Expression> {
        self.expression(self.field(node, field)?)
    }

    fn arguments(&mut self, call: Node) -> Read<Vec<Expression>> {
        children(self.field(call, "arguments")?)
            .into_iter()
            .map(|node| self.expression(node))
            .collect()
    }

    fn prefix(&mut self, symbol: &str, operand: Node) -> Read<Kind> {
        let prefix = match symbol {
            "+" => Prefix::Plus,
            "-" => Prefix::Minus,
            "!" | "not" => Prefix::Not,
            "~" => Prefix::Invert,
            _ => {
                return self.refuse(
                    operand,
                    format!("`{symbol}` before a value is not supported: leave it out"),
                );
            }
        };
        Ok(Kind::Prefix(prefix, Box::new(self.expression(operand)?)))
    }

    /// A node with a left side, an operator and a right side.
    fn infix(&mut self, node: Node) -> Read<Kind> {
        let operator = self.field(node, "operator")?;
        let operands = [self.expression_in(node, "left")?, self.expression_in(node, "right")?];
        self.joined(operator, self.text(operator), operands)
    }

    fn joined(&self, operator: Node, symbol: &str, operands: [Expression; 2]) -> Read<Kind> {
        let operands = Box::new(operands);
        match (symbol, Infix::new(symbol)) {
            ("&&" | "and", _) => Ok(Kind::Logic { goes_on_if: true, operands }),
            ("||" | "or", _) => Ok(Kind::Logic { goes_on_if: false, operands }),
            (_, Some(infix)) => Ok(Kind::Infix(infix, operands)),
            _ => self.refuse(
                operator,
                format!("`{symbol}` is not supported: write arithmetic or a comparison"),
            ),
        }
    }

    /// `condition ? consequence : alternative`.
    fn conditional(&mut self, node: Node) -> Read<Kind> {
        let (condition, then) =
            (self.expression_in(node, "condition")?, self.expression_in(node, "consequence")?);
        Ok(Kind::Conditional(Box::new([condition, then, self.expression_in(node, "alternative")?])))
    }

    fn local(&self, name: &str) -> Option<LocalId> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name)).copied()
    }

    /// What a name or a dotted path stands for.
    fn name(&self, node: Node) -> Kind {
        let path = self.path(node);
        self.local(&path).map_or(Kind::Name(path), Kind::Local)
    }

    fn path(&self, node: Node) -> String {
        let path: String = self.text(node).split_whitespace().collect();
        let (head, rest) = path.split_at(path.find(['.', ':']).unwrap_or(path.len()));
        self.imports
            .get(head)
            .filter(|_| self.local(head).is_none())
            .map_or_else(|| path.clone(), |full| format!("{full}{rest}"))
    }

    /// The same for a node that must be names joined by dots, such as `self.rate`.
    fn dotted_name(&self, node: Node) -> Read<Kind> {
        let is_part = |c: char| c.is_alphanumeric() || "_$.:->".contains(c);
        if self.path(node).chars().all(is_part) {
            Ok(self.name(node))
        } else {
            self.unsupported(node)
        }
    }

    fn declare(
        &mut self,
        name: Node,
        ty: Option<TypeName>,
        parameter: Option<Option<Expression>>,
    ) -> Read<LocalId> {
        if name.kind() != "identifier" {
            return self.refuse(name, "this is not supported: write one plain name for one number");
        }
        let (name, id) = (self.text(name).to_owned(), self.locals.len());
        self.scopes.last_mut().expect("there is an outermost").insert(name.clone(), id);
        self.locals.push(Local { name, ty, parameter });
        Ok(id)
    }

    fn type_name(&self, node: Node) -> TypeName {
        TypeName { name: self.text(node).to_owned(), span: self.parsed.span(node) }
    }

    /// The local that `target` names. A name that is new is declared for the whole function, and until
    /// it is assigned is the input of that name.
    fn target(&mut self, target: Node) -> Read<LocalId> {
        if let Some(id) = self.local(self.text(target)) {
            if self.constants.contains(&id) {
                return self.refuse(
                    target,
                    "this is a constant, so assigning to it throws: declare it with `let`",
                );
            }
            return Ok(id);
        }
        let id = self.declare(target, None, self.signature.is_none().then_some(None))?;
        let name = self.text(target).to_owned();
        self.scopes[0].insert(name, id);
        Ok(id)
    }

    /// `left = right`, or `left += right` and the like.
    fn assignment(&mut self, node: Node) -> Read<Statement> {
        let left = self.field(node, "left")?;
        let operator =
            node.child_by_field_name("operator").filter(|&operator| self.text(operator) != "=");
        let value = match operator {
            None => self.expression_in(node, "right")?,
            Some(operator) => {
                let operands = [self.expression(left)?, self.expression_in(node, "right")?];
                self.at(
                    node,
                    self.joined(operator, self.text(operator).trim_end_matches('='), operands)?,
                )
            }
        };
        Ok(Statement::Assign(self.target(left)?, value))
    }

    /// `x++` or `--x`, as a statement.
    fn update(&mut self, node: Node) -> Read<Statement> {
        let (target, operator) = (self.field(node, "argument")?, self.field(node, "operator")?);
        let operands = [self.expression(target)?, self.at(operator, Kind::Number("1".to_owned()))];
        let value = self.at(node, self.joined(operator, &self.text(operator)[..1], operands)?);
        Ok(Statement::Assign(self.target(target)?, value))
    }

    fn statement(&mut self, node: Node, out: &mut Vec<Statement>) -> Read<()> {
        self.deeper(node, |reader| (reader.statements)(reader, node, out))
    }

    /// Runs `read` in a scope of its own.
    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.scopes.push(HashMap::new());
        let value = read(self)?;
        self.scopes.pop();
        Ok(value)
    }

    /// The statements of a node, which may be absent.
    fn branch(&mut self, node: Option<Node>) -> Read<Vec<Statement>> {
        let mut out = Vec::new();
        node.map(|node| self.statement(node, &mut out)).transpose()?;
        Ok(out)
    }

    /// A block of statements.
    fn block(&mut self, node: Node, out: &mut Vec<Statement>) -> Read<()> {
        self.scoped(|reader| {
            children(node).into_iter().try_for_each(|node| reader.statement(node, out))
        })
    }

    /// `if`, with an `else` clause or none.
    fn if_statement(&mut self, node: Node) -> Read<Statement> {
        let condition = self.expression_in(node, "condition")?;
        let then = self.branch(Some(self.field(node, "consequence")?))?;
        let otherwise =
            node.child_by_field_name("alternative").map(|clause| self.only_child(clause));
        Ok(Statement::If(condition, then, self.branch(otherwise.transpose()?)?))
    }

    fn returned(&mut self, node: Node) -> Read<Statement> {
        self.expression(self.only_child(node)?).map(Statement::Return)
    }

    /// An expression that stands as a statement. Only the last of a bare text gives anything.
    fn bare_expression(&mut self, statement: Node, value: Node) -> Read<Statement> {
        let siblings = statement.parent().map(children).unwrap_or_default();
        if self.signature.is_some() || self.depth > 1 || siblings.last() != Some(&statement) {
            let mend = "leave it out, or write `return` before it if it is the result";
            return self.refuse(value, format!("the value of this expression is not used: {mend}"));
        }
        self.expression(value).map(Statement::Return)
    }

    /// Notes that the text's one function starts at `node`.
    fn start_function(&mut self, node: Node, result: Option<TypeName>) -> Read<()> {
        if self.signature.replace(Signature { result, span: self.parsed.span(node) }).is_some() {
            return self.refuse(
                node,
                "a second function is not supported: paste one, with any helper written into it",
            );
        }
        self.scopes.push(HashMap::new());
        Ok(())
    }

    /// Reads the top level: some statements, and perhaps one function among them. The function runs
    /// last. Without one, a closing assignment gives the result.
    fn function(mut self, top: Node, is_function: impl Fn(&Self, Node) -> bool) -> Read<Function> {
        let (functions, others): (Vec<Node>, Vec<Node>) =
            children(top).into_iter().partition(|&node| is_function(&self, node));
        let mut body = Vec::new();
        for &node in &others {
            self.statement(node, &mut body)?;
            if !functions.is_empty() && body.last().is_some_and(Statement::may_leave) {
                return self.refuse(node, "this stands outside the function: leave it out, and give the arguments with --for");
            }
        }
        functions.into_iter().try_for_each(|node| self.statement(node, &mut body))?;
        if let (None, Some(Statement::Assign(id, value))) = (&self.signature, body.last()) {
            body.push(Statement::Return(Expression {
                span: value.span.clone(),
                kind: Kind::Local(*id),
            }));
        }
        let is_bare = self.signature.is_none();
        let whole = Signature { result: None, span: 0..self.parsed.own.len() };
        let Signature { result, span } = self.signature.unwrap_or(whole);
        Ok(Function { locals: self.locals, body, result, is_bare, span })
    }
}
