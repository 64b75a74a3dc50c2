//! Python's syntax.

use tree_sitter::Node;

use super::super::Language;
use super::super::tree::{Expression, Function, Kind, Statement, TypeName};
use super::{Parsed, Read, Reader, children};

/// The modules whose functions are known, which need no `import`.
const MODULES: [&str; 3] = ["math", "np", "numpy"];

const NO_TUPLES: &str =
    "a tuple is not supported: write each number by itself, with `//` and `%` for `divmod`";

pub(super) fn parse(text: &str) -> Read<Function> {
    let parsed = Parsed::new(tree_sitter_python::LANGUAGE, ["", text, "\n"])?;
    parsed.check(Language::Python)?;
    let mut reader = Reader::new(&parsed, expression, statement);
    reader.imports.insert("numpy".to_owned(), "np".to_owned());
    reader.function(parsed.tree.root_node(), |_, node| function_in(node).is_some())
}

/// The `def` or `lambda` that a statement is, or assigns.
fn function_in(mut statement: Node) -> Option<Node> {
    while matches!(statement.kind(), "expression_statement" | "parenthesized_expression") {
        statement = *children(statement).first()?;
    }
    match statement.kind() {
        "function_definition" | "lambda" => Some(statement),
        "assignment" => {
            statement.child_by_field_name("right").filter(|right| right.kind() == "lambda")
        }
        _ => None,
    }
}

fn function(reader: &mut Reader, node: Node, out: &mut Vec<Statement>) -> Read<()> {
    reader.start_function(node, None)?;
    for parameter in node.child_by_field_name("parameters").map(children).unwrap_or_default() {
        let default = parameter
            .child_by_field_name("value")
            .map(|value| reader.expression(value))
            .transpose()?;
        let name = match parameter.kind() {
            "keyword_separator" | "positional_separator" => continue,
            "default_parameter" | "typed_default_parameter" => reader.field(parameter, "name")?,
            "typed_parameter" => children(parameter)[0],
            _ => parameter,
        };
        reader.declare(name, None, Some(default))?;
    }
    let body = reader.field(node, "body")?;
    if node.kind() == "lambda" {
        out.push(Statement::Return(reader.expression(body)?));
        return Ok(());
    }
    reader.statement(body, out)
}

fn statement(reader: &mut Reader, node: Node, out: &mut Vec<Statement>) -> Read<()> {
    if let Some(found) = function_in(node) {
        return function(reader, found, out);
    }
    let statement = match node.kind() {
        "block" => {
            return children(node).into_iter().try_for_each(|node| reader.statement(node, out));
        }
        "import_statement" | "import_from_statement" => return import(reader, node),
        "pass_statement" | "future_import_statement" => return Ok(()),
        "return_statement" => reader.returned(node)?,
        "raise_statement" => Statement::Fail,
        "assert_statement" => {
            Statement::If(reader.expression(children(node)[0])?, Vec::new(), vec![Statement::Fail])
        }
        "if_statement" => {
            let clauses: Vec<Node> =
                node.children_by_field_name("alternative", &mut node.walk()).collect();
            branches(reader, node, &clauses)?
        }
        "expression_statement" => {
            let inner = reader.only_child(node)?;
            match inner.kind() {
                // A docstring.
                "string" => return Ok(()),
                "assignment" if reader.field(inner, "left")?.kind().contains("pattern") => {
                    return reader.refuse(inner, NO_TUPLES);
                }
                "assignment" | "augmented_assignment" => reader.assignment(inner)?,
                _ => reader.bare_expression(node, inner)?,
            }
        }
        _ => return reader.unsupported(node),
    };
    out.push(statement);
    Ok(())
}

/// An `if` or an `elif`, and the clauses after it.
fn branches(reader: &mut Reader, node: Node, later: &[Node]) -> Read<Statement> {
    let condition = reader.expression_in(node, "condition")?;
    let then = reader.branch(Some(reader.field(node, "consequence")?))?;
    let otherwise = match later {
        [] => Vec::new(),
        [next, rest @ ..] if next.kind() == "elif_clause" => {
            vec![reader.deeper(*next, |reader| branches(reader, *next, rest))?]
        }
        [last, ..] => reader.branch(Some(reader.field(*last, "body")?))?,
    };
    Ok(Statement::If(condition, then, otherwise))
}

fn import(reader: &mut Reader, node: Node) -> Read<()> {
    let module = node.child_by_field_name("module_name").map(|module| reader.path(module));
    if module.as_ref().is_some_and(|module| module != "math")
        && children(node).iter().any(|name| name.kind() == "wildcard_import")
    {
        return reader.refuse(node, "this may hide the usual functions: import each one by name");
    }
    for name in node.children_by_field_name("name", &mut node.walk()) {
        let own = reader.text(name.child_by_field_name("name").unwrap_or(name));
        let full = match &module {
            Some(module) => format!("{module}.{own}"),
            None => own.replace("numpy", "np"),
        };
        let alias = name.child_by_field_name("alias").map_or(own, |alias| reader.text(alias));
        reader.imports.insert(alias.to_owned(), full);
    }
    Ok(())
}

fn expression(reader: &mut Reader, node: Node) -> Read<Kind> {
    match node.kind() {
        "integer" | "float" => Ok(Kind::Number(reader.text(node).to_owned())),
        "true" | "false" => Ok(Kind::Truth(node.kind() == "true")),
        "identifier" | "attribute" => reader.dotted_name(node),
        "unary_operator" => reader
            .prefix(reader.text(reader.field(node, "operator")?), reader.field(node, "argument")?),
        "not_operator" => reader.prefix("not", reader.field(node, "argument")?),
        "binary_operator" | "boolean_operator" => reader.infix(node),
        "comparison_operator" => comparisons(reader, node),
        "conditional_expression" => {
            let [then, condition, otherwise] = children(node)[..] else {
                return reader.unsupported(node);
            };
            let parts = [
                reader.expression(condition)?,
                reader.expression(then)?,
                reader.expression(otherwise)?,
            ];
            Ok(Kind::Conditional(Box::new(parts)))
        }
        "call" => call(reader, node),
        "tuple" | "expression_list" => reader.refuse(node, NO_TUPLES),
        "subscript" if reader.field(node, "value")?.kind() == "call" => {
            reader.refuse(node, NO_TUPLES)
        }
        "keyword_argument" => {
            reader.refuse(node, "a keyword argument is not supported here: give it by position")
        }
        _ => reader.unsupported(node),
    }
}

/// `a < b < c` is `a < b and b < c`.
fn comparisons(reader: &mut Reader, node: Node) -> Read<Kind> {
    let operators: Vec<Node> = node.children_by_field_name("operators", &mut node.walk()).collect();
    let operands = children(node);
    // Each is a level of the tree. Four is more than code is likely to have.
    if operators.len() > 4 {
        return reader
            .refuse(node, "this chain of comparisons is not supported: join them with `and`");
    }
    let mut chain: Option<Expression> = None;
    for (&operator, pair) in operators.iter().zip(operands.windows(2)) {
        let pair = [reader.expression(pair[0])?, reader.expression(pair[1])?];
        let link = reader.at(node, reader.joined(operator, reader.text(operator), pair)?);
        chain = Some(match chain {
            Some(before) => reader.at(node, reader.joined(operator, "and", [before, link])?),
            None => link,
        });
    }
    chain.map_or_else(|| reader.unsupported(node), |chain| Ok(chain.kind))
}

fn call(reader: &mut Reader, node: Node) -> Read<Kind> {
    let (function, list) = (reader.field(node, "function")?, reader.field(node, "arguments")?);
    if list.kind() != "argument_list" {
        return reader.unsupported(list);
    }
    let receiver = function.child_by_field_name("object").filter(|&object| {
        let path = reader.path(object);
        !MODULES.contains(&path.as_str()) && !reader.imports.values().any(|module| *module == path)
    });
    let name = match receiver {
        Some(_) => format!(".{}", reader.text(reader.field(function, "attribute")?)),
        None => reader.path(function),
    };
    if reader.local(&name).is_some() {
        return reader.refuse(
            function,
            format!("`{name}` is a number here, and cannot be called: rename it"),
        );
    }
    let mut arguments: Vec<Expression> =
        receiver.map(|receiver| reader.expression(receiver)).into_iter().collect::<Read<_>>()?;
    if let (".astype", [ty]) = (name.as_str(), &children(list)[..]) {
        let name = reader.path(*ty).trim_matches(['"', '\'']).to_owned();
        return Ok(Kind::Cast(
            TypeName { name, ..reader.type_name(*ty) },
            Box::new(arguments.remove(0)),
        ));
    }
    for argument in children(list) {
        let keyword =
            argument.child_by_field_name("name").filter(|_| argument.kind() == "keyword_argument");
        let is_places = arguments.len() == 1
            && keyword.is_some_and(|name| ["ndigits", "decimals"].contains(&reader.text(name)));
        arguments.push(if is_places {
            reader.expression_in(argument, "value")?
        } else {
            reader.expression(argument)?
        });
    }
    Ok(Kind::Call(name, arguments))
}
