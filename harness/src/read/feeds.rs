//! Which expressions of some code fed which, in one run of it.
//!
//! A formula has one node for all equal expressions, so it cannot tell which of them a value came from.

use std::collections::HashSet;

use super::Language;
use super::tree::{Expression, Kind, Span, Statement};

/// A place in [`Feeds::vertices`].
type VertexId = usize;

struct Vertex {
    span: Span,
    /// Its operands, or for a local what was assigned to that.
    sources: Vec<VertexId>,
    /// Whether only one of those gave it its value, and it is not known which.
    is_doubtful: bool,
}

pub(crate) struct Feeds {
    vertices: Vec<Vertex>,
    /// What is returned, and the conditions of the statements that choose it.
    outcomes: Vec<VertexId>,
}

/// The expressions that feed some others, and those themselves.
pub(crate) struct Upstream {
    pub spans: HashSet<Span>,
    /// Whether some of them may not.
    pub is_doubtful: bool,
}

impl Feeds {
    /// `was_computed` says whether the run came to an expression, if that is known.
    pub(crate) fn new(
        text: &str,
        language: Language,
        was_computed: &dyn Fn(&Span) -> Option<bool>,
    ) -> Option<Self> {
        let function = super::syntax::parse(text, language).ok()?;
        let feeds = Self { vertices: Vec::new(), outcomes: Vec::new() };
        let mut walk = Walk { feeds, held: vec![Vec::new(); function.locals.len()], was_computed };
        for (id, local) in function.locals.iter().enumerate() {
            walk.held[id] = match &local.parameter {
                Some(Some(default)) => vec![walk.expression(default, false)],
                Some(None) => vec![walk.add(0..0, Vec::new(), false)],
                None => Vec::new(),
            };
        }
        walk.statements(&function.body, false);
        Some(walk.feeds)
    }

    /// What feeds the result. Nothing is followed through an expression that `is_barrier`.
    pub(crate) fn of_result(&self, is_barrier: impl Fn(&Span) -> bool) -> Upstream {
        self.upstream(self.outcomes.clone(), is_barrier)
    }

    /// The same for the expression at `span`, which is itself no barrier.
    pub(crate) fn of(&self, span: &Span, is_barrier: impl Fn(&Span) -> bool) -> Upstream {
        let starts = (0..self.vertices.len()).filter(|&id| self.vertices[id].span == *span);
        self.upstream(starts.collect(), |other| other != span && is_barrier(other))
    }

    fn upstream(&self, mut open: Vec<VertexId>, is_barrier: impl Fn(&Span) -> bool) -> Upstream {
        let mut found = Upstream { spans: HashSet::new(), is_doubtful: false };
        let mut is_seen = vec![false; self.vertices.len()];
        while let Some(id) = open.pop() {
            let vertex = &self.vertices[id];
            found.spans.insert(vertex.span.clone());
            if !std::mem::replace(&mut is_seen[id], true) && !is_barrier(&vertex.span) {
                found.is_doubtful |= vertex.is_doubtful;
                open.extend(&vertex.sources);
            }
        }
        found
    }
}

/// Code has no loops, so one pass through both sides of each branch meets the assignments in their order.
struct Walk<'a> {
    feeds: Feeds,
    /// What each local may hold.
    held: Vec<Vec<VertexId>>,
    was_computed: &'a dyn Fn(&Span) -> Option<bool>,
}

impl Walk<'_> {
    fn add(&mut self, span: Span, sources: Vec<VertexId>, is_doubtful: bool) -> VertexId {
        self.feeds.vertices.push(Vertex { span, sources, is_doubtful });
        self.feeds.vertices.len() - 1
    }

    fn statements(&mut self, statements: &[Statement], is_in_branch: bool) {
        for statement in statements {
            match statement {
                Statement::Assign(id, value) => {
                    let vertex = self.expression(value, is_in_branch);
                    match if is_in_branch { (self.was_computed)(&value.span) } else { Some(true) } {
                        Some(true) => self.held[*id] = vec![vertex],
                        Some(false) => {}
                        None => self.held[*id].push(vertex),
                    }
                }
                Statement::If(test, then, otherwise) => {
                    let test = self.expression(test, is_in_branch);
                    self.feeds.outcomes.push(test);
                    for side in [then, otherwise] {
                        // Nothing after a side that ends by leaving sees what that assigned.
                        let leaves =
                            matches!(side.last(), Some(Statement::Return(_) | Statement::Fail));
                        let before = leaves.then(|| self.held.clone());
                        self.statements(side, true);
                        before.into_iter().for_each(|before| self.held = before);
                    }
                }
                Statement::Return(value) => {
                    let value = self.expression(value, is_in_branch);
                    self.feeds.outcomes.push(value);
                }
                Statement::Fail => {}
            }
        }
    }

    fn expression(&mut self, expression: &Expression, is_in_branch: bool) -> VertexId {
        let one = std::slice::from_ref;
        let (operands, is_choice): (&[Expression], _) = match &expression.kind {
            Kind::Local(id) => {
                let held = self.held[*id].clone();
                let is_doubtful = held.len() > 1;
                return self.add(expression.span.clone(), held, is_doubtful);
            }
            Kind::Number(_) | Kind::Truth(_) | Kind::Name(_) => (&[], false),
            Kind::Prefix(_, operand) | Kind::Cast(_, operand) => (one(operand), false),
            Kind::Infix(_, operands) => (&operands[..], false),
            Kind::Call(_, arguments) => (arguments, false),
            Kind::Logic { operands, .. } => (&operands[..], true),
            Kind::Conditional(parts) => (&parts[..], true),
            Kind::Block(statements, value) => {
                self.statements(statements, is_in_branch);
                (one(value), false)
            }
        };
        let sources: Vec<VertexId> =
            operands.iter().map(|x| self.expression(x, is_in_branch || is_choice)).collect();
        let is_unknown = |side: &Expression| (self.was_computed)(&side.span).is_none();
        let is_doubtful = is_choice && operands[1..].iter().any(is_unknown);
        self.add(expression.span.clone(), sources, is_doubtful)
    }
}
