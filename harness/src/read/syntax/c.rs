//! C's syntax.

use tree_sitter::Node;

use super::super::Language;
use super::super::rules::c::is_type_name;
use super::super::tree::{Function, Kind, Statement};
use super::{Parsed, Read, Reader, children};

/// How often text is parsed again because `(x)` was taken for a cast.
const MOST_PARSES: usize = 20;

pub(super) fn parse(text: &str) -> Read<Function> {
    let is_function = |node: &Node| node.kind() == "function_definition";
    let has_function = |file: &Parsed| children(file.tree.root_node()).iter().any(is_function);
    if let Some(file) = parsed(["", text, "\n"]).ok().filter(has_function) {
        file.check(Language::C)?;
        return Reader::new(&file, expression, statement)
            .function(file.tree.root_node(), |_, node| is_function(&node));
    }
    // As a statement, `a * b` would declare a pointer.
    let body = match parsed(["int f() { return ", text, "\n; }"]) {
        Ok(body) if !body.tree.root_node().has_error() => body,
        _ => parsed(["int f() {\n", text, "\n; }"])?,
    };
    body.check(Language::C)?;
    let reader = Reader::new(&body, expression, statement);
    let block = reader.field(reader.only_child(body.tree.root_node())?, "body")?;
    reader.function(block, |_, _| false)
}

/// A grammar cannot tell the cast in `(T) - x` from the brackets in `(a) - x`. So wherever it finds a cast
/// that starts with a name that is no type, it is given zeros for that name, and parses again.
fn parsed([before, text, after]: [&str; 3]) -> Read<Parsed> {
    let mut parsed = Parsed::new(tree_sitter_c::LANGUAGE, [before, text, after])?;
    let mut masked = parsed.text.clone().into_bytes();
    for _ in 0..MOST_PARSES {
        let (mut pending, mut is_changed) = (vec![parsed.tree.root_node()], false);
        while let Some(node) = pending.pop() {
            pending.extend(children(node));
            let ty = node.child_by_field_name("type").filter(|_| node.kind() == "cast_expression");
            let first = std::iter::successors(ty, |node| node.child(0)).last();
            let value = node.child_by_field_name("value").map_or("", |value| parsed.text(value));
            let is_name = |first: &Node| {
                first.kind().ends_with("identifier") && !is_type_name(parsed.text(*first))
            };
            if let Some(name) =
                first.filter(is_name).filter(|_| value.starts_with(['-', '+', '*', '&']))
            {
                masked[name.byte_range()].fill(b'0');
                is_changed = true;
            }
        }
        if !is_changed {
            break;
        }
        parsed.tree = super::tree(tree_sitter_c::LANGUAGE, &masked)?;
    }
    Ok(parsed)
}

fn function(reader: &mut Reader, node: Node, out: &mut Vec<Statement>) -> Read<()> {
    let declarator = reader.field(node, "declarator")?;
    reader.start_function(node, Some(reader.type_name(reader.field(node, "type")?)))?;
    for parameter in children(reader.field(declarator, "parameters")?) {
        let ty = reader.type_name(reader.field(parameter, "type")?);
        if let Some(name) = parameter.child_by_field_name("declarator") {
            reader.declare(name, Some(ty), Some(None))?;
        }
    }
    reader.statement(reader.field(node, "body")?, out)
}

fn statement(reader: &mut Reader, node: Node, out: &mut Vec<Statement>) -> Read<()> {
    let statement = match node.kind() {
        "function_definition" => return function(reader, node, out),
        "compound_statement" => return reader.block(node, out),
        "preproc_include" => return Ok(()),
        "preproc_def" | "preproc_function_def" => {
            return reader.refuse(
                node,
                "`#define` is not supported: write a constant, as in `const double SCALE = 0.01;`",
            );
        }
        "declaration" => {
            let ty = reader.type_name(reader.field(node, "type")?);
            for declarator in node.children_by_field_name("declarator", &mut node.walk()) {
                let is_initialised = declarator.kind() == "init_declarator";
                let name = if is_initialised {
                    reader.field(declarator, "declarator")?
                } else {
                    declarator
                };
                // Outside a function, a declaration alone gives an input its type.
                let is_input = !is_initialised && reader.signature.is_none();
                let id = reader.declare(name, Some(ty.clone()), is_input.then_some(None))?;
                if is_initialised {
                    out.push(Statement::Assign(id, reader.expression_in(declarator, "value")?));
                }
            }
            return Ok(());
        }
        "if_statement" => reader.if_statement(node)?,
        "return_statement" => reader.returned(node)?,
        "expression_statement" if children(node).is_empty() => return Ok(()),
        "expression_statement" => {
            let inner = reader.only_child(node)?;
            match inner.kind() {
                "assignment_expression" => reader.assignment(inner)?,
                "update_expression" => reader.update(inner)?,
                _ if inner
                    .child_by_field_name("function")
                    .is_some_and(|name| reader.text(name) == "assert") =>
                {
                    let condition = reader.only_child(reader.field(inner, "arguments")?)?;
                    Statement::If(reader.expression(condition)?, Vec::new(), vec![Statement::Fail])
                }
                _ => reader.bare_expression(node, inner)?,
            }
        }
        _ => return reader.unsupported(node),
    };
    out.push(statement);
    Ok(())
}

fn expression(reader: &mut Reader, node: Node) -> Read<Kind> {
    match node.kind() {
        "number_literal"
            if reader.text(node).starts_with(|c: char| c.is_alphabetic() || c == '_') =>
        {
            Ok(reader.name(node))
        }
        "number_literal" => Ok(Kind::Number(reader.text(node).to_owned())),
        "true" | "false" => Ok(Kind::Truth(node.kind() == "true")),
        "identifier" | "field_expression" => reader.dotted_name(node),
        "unary_expression" => reader
            .prefix(reader.text(reader.field(node, "operator")?), reader.field(node, "argument")?),
        "binary_expression" => reader.infix(node),
        "conditional_expression" => reader.conditional(node),
        "cast_expression" => {
            let ty = reader.type_name(reader.field(node, "type")?);
            Ok(Kind::Cast(ty, Box::new(reader.expression_in(node, "value")?)))
        }
        "call_expression" => {
            let function = reader.field(node, "function")?;
            if function.kind() == "parenthesized_expression" {
                // `(T)(x)`, for a type that the grammar does not know.
                let (ty, value) = (
                    reader.only_child(function)?,
                    reader.only_child(reader.field(node, "arguments")?)?,
                );
                return Ok(Kind::Cast(reader.type_name(ty), Box::new(reader.expression(value)?)));
            }
            Ok(Kind::Call(reader.path(function), reader.arguments(node)?))
        }
        _ => reader.unsupported(node),
    }
}
