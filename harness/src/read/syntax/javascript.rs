//! JavaScript's syntax.

use tree_sitter::Node;

use super::super::Language;
use super::super::tree::{Function, Kind, Statement};
use super::{Parsed, Read, Reader, children};

pub(super) fn parse(text: &str) -> Read<Function> {
    let parsed = Parsed::new(tree_sitter_javascript::LANGUAGE, ["", text, "\n"])?;
    parsed.check(Language::JavaScript)?;
    let reader = Reader::new(&parsed, expression, statement);
    reader.function(parsed.tree.root_node(), |_, node| function_in(node).is_some())
}

/// The function that a statement is, declares or exports.
fn function_in(node: Node) -> Option<Node> {
    match (node.kind(), &children(node)[..]) {
        ("function_declaration" | "function_expression" | "arrow_function", _) => Some(node),
        ("variable_declarator", [_, inner]) => function_in(*inner),
        (
            "expression_statement"
            | "parenthesized_expression"
            | "export_statement"
            | "lexical_declaration"
            | "variable_declaration",
            [inner],
        ) => function_in(*inner),
        _ => None,
    }
}

fn function(reader: &mut Reader, node: Node, out: &mut Vec<Statement>) -> Read<()> {
    reader.start_function(node, None)?;
    let listed = node.child_by_field_name("parameters").map(children).unwrap_or_default();
    for parameter in listed.into_iter().chain(node.child_by_field_name("parameter")) {
        let default = parameter
            .child_by_field_name("right")
            .map(|value| reader.expression(value))
            .transpose()?;
        reader.declare(
            parameter.child_by_field_name("left").unwrap_or(parameter),
            None,
            Some(default),
        )?;
    }
    let body = reader.field(node, "body")?;
    if body.kind() == "statement_block" {
        return reader.statement(body, out);
    }
    out.push(Statement::Return(reader.expression(body)?));
    Ok(())
}

fn statement(reader: &mut Reader, node: Node, out: &mut Vec<Statement>) -> Read<()> {
    if let Some(found) = function_in(node) {
        return function(reader, found, out);
    }
    let statement = match node.kind() {
        "statement_block" => return reader.block(node, out),
        "empty_statement" => return Ok(()),
        "lexical_declaration" | "variable_declaration" => {
            for declarator in children(node) {
                let value = declarator
                    .child_by_field_name("value")
                    .map(|value| reader.expression(value))
                    .transpose()?;
                let name = reader.field(declarator, "name")?;
                let id = match node.kind() {
                    "variable_declaration" => reader.target(name)?,
                    _ => reader.declare(name, None, None)?,
                };
                reader
                    .constants
                    .extend(Some(id).filter(|_| reader.text(node).starts_with("const")));
                out.extend(value.map(|value| Statement::Assign(id, value)));
            }
            return Ok(());
        }
        "if_statement" => reader.if_statement(node)?,
        "return_statement" => reader.returned(node)?,
        "throw_statement" => Statement::Fail,
        "expression_statement" => {
            let inner = reader.only_child(node)?;
            match inner.kind() {
                // "use strict".
                "string" => return Ok(()),
                "assignment_expression" | "augmented_assignment_expression" => {
                    reader.assignment(inner)?
                }
                "update_expression" => reader.update(inner)?,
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
        "number" => Ok(Kind::Number(reader.text(node).to_owned())),
        "true" | "false" => Ok(Kind::Truth(node.kind() == "true")),
        "identifier" | "member_expression" => reader.dotted_name(node),
        "unary_expression" => {
            let (symbol, operand) =
                (reader.text(reader.field(node, "operator")?), reader.field(node, "argument")?);
            match fixed_places(reader, operand).filter(|_| symbol == "+") {
                Some(receiver) => method(reader, ".toFixed", receiver, operand),
                // `~~x` is a cast, as `x | 0` is.
                None if symbol == "~"
                    && operand.kind() == "unary_expression"
                    && reader.text(operand).starts_with('~') =>
                {
                    let operands = [
                        reader.expression_in(operand, "argument")?,
                        reader.at(node, Kind::Number("0".to_owned())),
                    ];
                    reader.joined(node, "|", operands)
                }
                None => reader.prefix(symbol, operand),
            }
        }
        "binary_expression" => reader.infix(node),
        "ternary_expression" => reader.conditional(node),
        "call_expression" if fixed_places(reader, node).is_some() => {
            reader.refuse(node, "`toFixed` gives a string: write `Number(…)` around it")
        }
        "call_expression" => {
            let (name, list) =
                (reader.path(reader.field(node, "function")?), reader.field(node, "arguments")?);
            match children(list)[..] {
                _ if list.kind() != "arguments" => reader.unsupported(list),
                [only]
                    if ["Number", "parseFloat"].contains(&name.as_str())
                        && fixed_places(reader, only).is_some() =>
                {
                    method(
                        reader,
                        ".toFixed",
                        fixed_places(reader, only).expect("just tested"),
                        only,
                    )
                }
                _ => Ok(Kind::Call(name, reader.arguments(node)?)),
            }
        }
        _ => reader.unsupported(node),
    }
}

/// The x of `x.toFixed(…)`.
fn fixed_places<'t>(reader: &Reader, call: Node<'t>) -> Option<Node<'t>> {
    let function = call.child_by_field_name("function")?;
    function.child_by_field_name("object").filter(|_| {
        function.child_by_field_name("property").is_some_and(|name| reader.text(name) == "toFixed")
    })
}

fn method(reader: &mut Reader, name: &str, receiver: Node, call: Node) -> Read<Kind> {
    let mut arguments = vec![reader.expression(receiver)?];
    arguments.extend(reader.arguments(call)?);
    Ok(Kind::Call(name.to_owned(), arguments))
}
