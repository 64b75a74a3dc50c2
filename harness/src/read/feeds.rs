//! Which expressions of some code fed which, in one run of it.
//!
//! A formula has one node for all equal expressions, so it cannot tell which of them a value came from.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::Language;
use super::tree::{Expression, Kind, Span, Statement};

/// A place in [`Feeds::vertices`].
type VertexId = usize;

/// An expression that the run came to.
struct Vertex {
    span: Span,
    /// Its operands, or for a local what was assigned to that.
    sources: Vec<VertexId>,
    /// Whether its value counts as true, if that is known.
    truth: Option<bool>,
    /// Whether it only hands on the value of one of its operands.
    is_choice: bool,
}

#[derive(Default)]
pub(crate) struct Feeds {
    vertices: Vec<Vertex>,
    /// What is returned, and the conditions of the statements that lead there.
    outcomes: Vec<VertexId>,
    is_doubtful: bool,
}

impl Feeds {
    /// `truth` says whether the value of an expression counted as true in the run, if that is known.
    pub(crate) fn new(
        text: &str,
        language: Language,
        truth: &dyn Fn(&Span) -> Option<bool>,
    ) -> Option<Self> {
        let function = super::syntax::parse(text, language).ok()?;
        let held = vec![Vec::new(); function.locals.len()];
        let mut walk = Walk { feeds: Self::default(), held, truth };
        for (id, local) in function.locals.iter().enumerate() {
            if let Some(Some(default)) = &local.parameter {
                walk.held[id] = vec![walk.expression(default)];
            }
        }
        _ = walk.statements(&function.body);
        Some(walk.feeds)
    }

    /// Whether it is not known which way some branch went. Both ways then count.
    pub(crate) fn is_doubtful(&self) -> bool {
        self.is_doubtful
    }

    /// The places of all that feeds the result. Nothing is followed through a step that `is_barrier`.
    pub(crate) fn of_result(&self, is_barrier: impl Fn(&Span) -> bool) -> HashSet<Span> {
        self.upstream(self.outcomes.clone(), is_barrier)
    }

    /// The same for the expression at `span`, which is among them and is itself no barrier.
    pub(crate) fn of(&self, span: &Span, is_barrier: impl Fn(&Span) -> bool) -> HashSet<Span> {
        let starts = (0..self.vertices.len()).filter(|&id| self.vertices[id].span == *span);
        self.upstream(starts.collect(), |other| other != span && is_barrier(other))
    }

    fn upstream(
        &self,
        mut open: Vec<VertexId>,
        is_barrier: impl Fn(&Span) -> bool,
    ) -> HashSet<Span> {
        let mut seen = HashSet::new();
        while let Some(id) = open.pop() {
            let vertex = &self.vertices[id];
            if seen.insert(id) && (vertex.is_choice || !is_barrier(&vertex.span)) {
                open.extend(&vertex.sources);
            }
        }
        seen.into_iter().map(|id| self.vertices[id].span.clone()).collect()
    }
}

/// Retraces the run. Code has no loops, so it comes to each expression at most once.
struct Walk<'a> {
    feeds: Feeds,
    /// What each local holds: one thing, unless a branch is in doubt, or nothing if it still has its input.
    held: Vec<Vec<VertexId>>,
    truth: &'a dyn Fn(&Span) -> Option<bool>,
}

impl Walk<'_> {
    /// The truths that `test` may have had.
    fn ways(&mut self, test: VertexId) -> Vec<bool> {
        let truth = self.feeds.vertices[test].truth;
        self.feeds.is_doubtful |= truth.is_none();
        truth.map_or(vec![true, false], |truth| vec![truth])
    }

    /// Breaks if they leave the function.
    fn statements(&mut self, statements: &[Statement]) -> ControlFlow<()> {
        for statement in statements {
            match statement {
                Statement::Assign(id, value) => {
                    let value = self.expression(value);
                    if !self.feeds.is_doubtful {
                        self.held[*id].clear();
                    }
                    self.held[*id].push(value);
                }
                Statement::If(test, then, otherwise) => {
                    let test = self.expression(test);
                    self.feeds.outcomes.push(test);
                    let mut leaves = true;
                    for is_met in self.ways(test) {
                        leaves &= self.statements(if is_met { then } else { otherwise }).is_break();
                    }
                    if leaves {
                        return ControlFlow::Break(());
                    }
                }
                Statement::Return(value) => {
                    let value = self.expression(value);
                    self.feeds.outcomes.push(value);
                    return ControlFlow::Break(());
                }
                Statement::Fail => return ControlFlow::Break(()),
            }
        }
        ControlFlow::Continue(())
    }

    /// What `side` gives for each truth that `test` may have had, and then `test`.
    fn choice<'a>(
        &mut self,
        test: &Expression,
        side: impl Fn(bool) -> Option<&'a Expression>,
    ) -> Vec<VertexId> {
        let test = self.expression(test);
        let sides = self.ways(test).into_iter().filter_map(side);
        sides.map(|side| self.expression(side)).chain([test]).collect()
    }

    fn expression(&mut self, Expression { span, kind }: &Expression) -> VertexId {
        let sources = match kind {
            Kind::Number(_) | Kind::Truth(_) | Kind::Name(_) => Vec::new(),
            Kind::Local(id) => self.held[*id].clone(),
            Kind::Prefix(_, operand) | Kind::Cast(_, operand) => vec![self.expression(operand)],
            Kind::Infix(_, operands) => operands.iter().map(|x| self.expression(x)).collect(),
            Kind::Call(_, arguments) => arguments.iter().map(|x| self.expression(x)).collect(),
            Kind::Logic { goes_on_if, operands } => {
                self.choice(&operands[0], |truth| (truth == *goes_on_if).then_some(&operands[1]))
            }
            Kind::Conditional(parts) => {
                self.choice(&parts[0], |is_met| Some(&parts[if is_met { 1 } else { 2 }]))
            }
            Kind::Block(statements, value) => {
                _ = self.statements(statements);
                vec![self.expression(value)]
            }
        };
        let is_choice = matches!(kind, Kind::Logic { .. } | Kind::Conditional(_));
        // A local, a block or a choice need have no value of its own.
        let hands_on = is_choice || matches!(kind, Kind::Local(_) | Kind::Block(..));
        let handed_on =
            sources.first().filter(|_| hands_on).and_then(|&id| self.feeds.vertices[id].truth);
        self.feeds.vertices.push(Vertex {
            span: span.clone(),
            sources,
            truth: (self.truth)(span).or(handed_on),
            is_choice,
        });
        self.feeds.vertices.len() - 1
    }
}
