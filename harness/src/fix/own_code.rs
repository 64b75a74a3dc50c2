//! The user's own code as `exact_floor`, where it stands by itself in the language asked for.

use nestfloor::Formula;
use nestfloor::code::{IntegerType, Type};
use nestfloor::reference::{Node, NodeId};

use super::signature::{Function, Passed, Signature, words};
use super::{Candidate, Method};
use crate::read::{self, Language, Outline};

/// The names that need no import, or in C only `stdint.h` and `math.h`. All others must be declared, or follow a dot.
fn built_in(language: Language) -> &'static str {
    match language {
        Language::C => {
            "char const double else float if int long return short signed unsigned __int128 int8_t int16_t int32_t \
             int64_t uint8_t uint16_t uint32_t uint64_t ceil ceilf fabs fabsf floor floorf fmax fmaxf fmin fminf fmod \
             fmodf llrint llround lrint lrintf lround lroundf rint rintf round roundf sqrt sqrtf trunc truncf cbrt cbrtf \
             exp expf exp2 log logf log2 log2f log10 log10f pow powf sin sinf cos cosf tan tanf"
        }
        Language::Rust => {
            "as else f32 f64 fn i8 i16 i32 i64 i128 if isize let mut pub return std u8 u16 u32 u64 u128 usize"
        }
        Language::JavaScript => "Math Number const else function if let return var",
        _ => "abs and def elif else float if int math max min not or pow return round",
    }
}

/// The words of `text` that are neither numbers nor members of something else.
fn free_names(text: &str) -> impl Iterator<Item = &str> {
    words(text).filter(move |word| {
        let before = &text[..word.as_ptr() as usize - text.as_ptr() as usize];
        !(word.starts_with(|c: char| c.is_ascii_digit())
            || before.ends_with('.')
            || before.ends_with("::"))
    })
}

/// Whether the node `id` is `part`, or has it as a branch.
fn may_give(formula: &Formula, id: NodeId, part: NodeId) -> bool {
    id == part
        || matches!(*formula.node(id), Node::If(_, then, otherwise) if may_give(formula, then, part) || may_give(formula, otherwise, part))
}

pub(super) fn candidate(signature: &Signature) -> Option<Candidate> {
    let Signature { program, language, parameters, .. } = signature;
    let code = program
        .code()
        .filter(|code| code.language() == language.flag() && program.is_integer_valued())?;
    let text = code.text().trim();
    let result = code.parts().last()?.ty;
    let has_floats = code.parts().iter().any(|part| !part.ty.is_integer());
    // These languages would give a truth as it is, and not as 0 or 1.
    let is_truth = |ty: Type| ty.as_integer().is_some_and(|ty| ty.bits() == Some(1));
    let has_truths = code.parts().iter().any(|part| {
        is_truth(part.ty)
            && part.node.is_some_and(|id| may_give(program.formula(), program.formula().root(), id))
    });
    let is_unfit = match language {
        // A compiler may fuse a product with a sum, and the standard does not shift a negative number left.
        Language::C => {
            has_floats && text.contains(['*', '/']) && text.contains(['+', '-'])
                || text.contains("<<")
        }
        Language::JavaScript => signature.has_long_integers() || has_truths,
        Language::Python => !result.is_integer() || has_truths,
        _ => false,
    };
    let is_plain = |c: char| c.is_ascii_graphic() || " \n".contains(c);
    if is_unfit
        || !text.chars().all(is_plain)
        || parameters.iter().any(|own| own.name != own.input.name())
    {
        return None;
    }
    let Outline { parameters: declared, locals } = read::outline(text, *language)?;
    let mut function = match declared {
        None => {
            let (value, ty) = match result {
                // A narrower type is a truth value.
                Type::Integer(ty) if ty.bits() >= Some(8) => (text.to_owned(), ty),
                _ if *language == Language::Rust => {
                    (format!("({text}) as i64"), IntegerType::signed(64))
                }
                _ => (text.to_owned(), IntegerType::signed(64)),
            };
            signature.function(&[], &value, Passed::Integer(ty))
        }
        Some(declared) => {
            // Its own signature must be the one that is promised.
            let takes_floats = |own: &super::signature::Parameter| {
                own.input.values().are_integers()
                    && matches!(program.input_type(&own.name), Some(Type::Float(_)))
            };
            let is_typed = matches!(language, Language::C | Language::Rust);
            if !declared.iter().eq(parameters.iter().map(|own| &own.name))
                || is_typed && parameters.iter().any(takes_floats)
            {
                return None;
            }
            let (head, rest) = text.split_at(text.find('(')?);
            let kind = head.trim_end().strip_suffix(words(head).skip(1).last()?)?;
            let source = format!("{kind}exact_floor{rest}");
            Function {
                uses_math: words(text).any(|word| word == "math"),
                source,
                remarks: Vec::new(),
            }
        }
    };
    let is_known = |name: &str| {
        name == "exact_floor"
            || built_in(*language).split_whitespace().any(|word| word == name)
            || locals
                .iter()
                .chain(parameters.iter().map(|own| &own.name))
                .any(|own| own == name.trim_start_matches('_'))
    };
    free_names(&function.source).all(is_known).then_some(())?;
    function.uses_math |= *language == Language::C && has_floats;
    // What is proved is the text that is printed.
    let model = read::code(&function.source, *language, program.settings()).ok()?;
    let model = Some(model.with_instruction_set(program.instruction_set()))
        .filter(|model| model.formula() == program.formula())?;
    Some(Candidate { method: Method::Same, calls_library: code.calls_library(), model, function })
}
