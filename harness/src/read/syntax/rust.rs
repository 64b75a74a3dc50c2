//! Rust's syntax.

use tree_sitter::Node;

use super::super::Language;
use super::super::tree::{Expression, Function, Kind, Statement};
use super::{Parsed, Read, Reader, children};

/// A block can hold items too, so every text is read as one.
pub(super) fn parse(text: &str) -> Read<Function> {
    let parsed = Parsed::new(tree_sitter_rust::LANGUAGE, ["fn f() {\n", text, "\n}"])?;
    parsed.check(Language::Rust)?;
    let reader = Reader::new(&parsed, expression, top_statement);
    let block = reader.field(reader.only_child(parsed.tree.root_node())?, "body")?;
    reader.function(block, |_, node| function_in(node).is_some())
}

/// The function or closure that a statement is, or binds.
fn function_in(node: Node) -> Option<Node> {
    match node.kind() {
        "function_item" | "closure_expression" => Some(node),
        "expression_statement" => function_in(*children(node).first()?),
        "let_declaration" => {
            node.child_by_field_name("value").filter(|value| value.kind() == "closure_expression")
        }
        _ => None,
    }
}

fn function(reader: &mut Reader, node: Node, out: &mut Vec<Statement>) -> Read<()> {
    reader.start_function(
        node,
        node.child_by_field_name("return_type").map(|ty| reader.type_name(ty)),
    )?;
    for parameter in children(reader.field(node, "parameters")?) {
        if parameter.kind() != "self_parameter" {
            let ty = parameter.child_by_field_name("type").map(|ty| reader.type_name(ty));
            reader.declare(
                parameter.child_by_field_name("pattern").unwrap_or(parameter),
                ty,
                Some(None),
            )?;
        }
    }
    step(reader, reader.field(node, "body")?, true, out)
}

/// A statement of the text itself. The last gives the result, with a semicolon or without.
fn top_statement(reader: &mut Reader, node: Node, out: &mut Vec<Statement>) -> Read<()> {
    if let Some(found) = function_in(node) {
        return function(reader, found, out);
    }
    let is_last = node.parent().is_some_and(|block| children(block).last() == Some(&node));
    let inner = if is_last && node.kind() == "expression_statement" {
        reader.only_child(node)?
    } else {
        node
    };
    step(reader, inner, is_last, out)
}

/// A statement, or an expression that stands as one. If it `is_tail`, its value is the function's.
fn step(reader: &mut Reader, node: Node, is_tail: bool, out: &mut Vec<Statement>) -> Read<()> {
    reader.deeper(node, |reader| {
        let statement = match node.kind() {
            "attribute_item" | "empty_statement" => return Ok(()),
            "use_declaration" => return import(reader, node),
            "expression_statement" => {
                let is_tail = is_tail && !reader.text(node).ends_with(';');
                return step(reader, reader.only_child(node)?, is_tail, out);
            }
            "else_clause" => return step(reader, reader.only_child(node)?, is_tail, out),
            "block" => {
                let all = children(node);
                let each = |reader: &mut Reader| {
                    (1..).zip(&all).try_for_each(|(count, &node)| {
                        step(reader, node, is_tail && count == all.len(), out)
                    })
                };
                return reader.scoped(each);
            }
            "let_declaration" | "const_item" | "static_item" => {
                let value = node
                    .child_by_field_name("value")
                    .map(|value| reader.expression(value))
                    .transpose()?;
                let ty = node.child_by_field_name("type").map(|ty| reader.type_name(ty));
                let name = node
                    .child_by_field_name("pattern")
                    .map_or_else(|| reader.field(node, "name"), Ok)?;
                let id = reader.declare(name, ty, None)?;
                out.extend(value.map(|value| Statement::Assign(id, value)));
                return Ok(());
            }
            "if_expression" => {
                let (condition, mut then, mut otherwise) =
                    (reader.expression_in(node, "condition")?, Vec::new(), Vec::new());
                step(reader, reader.field(node, "consequence")?, is_tail, &mut then)?;
                node.child_by_field_name("alternative")
                    .map(|clause| step(reader, clause, is_tail, &mut otherwise))
                    .transpose()?;
                Statement::If(condition, then, otherwise)
            }
            "return_expression" => reader.returned(node)?,
            "assignment_expression" | "compound_assignment_expr" => reader.assignment(node)?,
            "macro_invocation"
                if ["panic", "unreachable"]
                    .contains(&reader.text(reader.field(node, "macro")?)) =>
            {
                Statement::Fail
            }
            kind if is_tail && !kind.ends_with("_item") => {
                Statement::Return(reader.expression(node)?)
            }
            "macro_invocation" => {
                return reader.refuse(
                    node,
                    "this macro is not supported: leave it out, or write `if … { panic!() }`",
                );
            }
            _ => return reader.unsupported(node),
        };
        out.push(statement);
        Ok(())
    })
}

/// `use std::f64::consts::PI;`, or several of those in braces.
fn import(reader: &mut Reader, node: Node) -> Read<()> {
    let argument = reader.field(node, "argument")?;
    let (module, last) =
        (argument.child_by_field_name("path"), argument.child_by_field_name("name"));
    let names = argument.child_by_field_name("list").map_or_else(|| Vec::from_iter(last), children);
    let Some(module) = module
        .filter(|_| !names.is_empty() && names.iter().all(|name| name.kind() == "identifier"))
    else {
        return reader
            .refuse(node, "this `use` is not supported: write the whole path where it is needed");
    };
    for name in names {
        let (name, module) = (reader.text(name), reader.path(module));
        reader.imports.insert(name.to_owned(), format!("{module}::{name}"));
    }
    Ok(())
}

fn expression(reader: &mut Reader, node: Node) -> Read<Kind> {
    match node.kind() {
        "integer_literal" | "float_literal" => Ok(Kind::Number(reader.text(node).to_owned())),
        "boolean_literal" => Ok(Kind::Truth(reader.text(node) == "true")),
        "identifier" | "scoped_identifier" | "field_expression" => reader.dotted_name(node),
        "unary_expression" => {
            let (symbol, operand) =
                (reader.text(node).get(..1).unwrap_or_default(), reader.only_child(node)?);
            match (symbol, operand.kind()) {
                // The least number of a type is a literal only with its sign.
                ("-", "integer_literal") => Ok(Kind::Number(format!("-{}", reader.text(operand)))),
                _ => reader.prefix(symbol, operand),
            }
        }
        "binary_expression" => reader.infix(node),
        "type_cast_expression" => {
            let value = reader.expression_in(node, "value")?;
            Ok(Kind::Cast(reader.type_name(reader.field(node, "type")?), Box::new(value)))
        }
        "if_expression" => reader.conditional(node),
        "else_clause" | "expression_statement" => {
            Ok(reader.expression(reader.only_child(node)?)?.kind)
        }
        "block" => reader.scoped(|reader| block(reader, node)),
        "call_expression" => {
            let function = reader.field(node, "function")?;
            if function.kind() != "field_expression" {
                return Ok(Kind::Call(reader.path(function), reader.arguments(node)?));
            }
            let mut arguments: Vec<Expression> = vec![reader.expression_in(function, "value")?];
            arguments.extend(reader.arguments(node)?);
            Ok(Kind::Call(format!(".{}", reader.text(reader.field(function, "field")?)), arguments))
        }
        _ => reader.unsupported(node),
    }
}

/// A block that gives a value to something other than the function.
fn block(reader: &mut Reader, node: Node) -> Read<Kind> {
    let (mut all, mut statements) = (children(node), Vec::new());
    let last = all.pop().filter(|&last| !reader.text(last).ends_with(';'));
    all.into_iter().try_for_each(|node| step(reader, node, false, &mut statements))?;
    match last.filter(|_| !statements.iter().any(Statement::may_leave)) {
        Some(last) => Ok(Kind::Block(statements, Box::new(reader.expression(last)?))),
        None => reader.refuse(
            node,
            "this block must end in its value: move any `return` or `panic!` to an `if` of its own",
        ),
    }
}
