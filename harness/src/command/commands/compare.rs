//! `nestfloor compare`.

use crate::compare::{self, Comparison, Hindrance, Oracle, Score, Sufficiency};
use crate::diagnosis::Diagnosis;
use crate::read::Language;
use crate::{Error, Mismatch, Shard, Source};
use clap::{Args, ValueEnum};
use nestfloor::backends::Fixed;
use nestfloor::{Backend, Numbers};
use rug::Rational;

use crate::command::arguments::{self, Backends};
use crate::command::pictures::{Extent, Pictures};
use crate::command::render::figures::{self, brief, count, counted, or, rough};
use crate::command::render::{Page, Report, Table, bounds};
use crate::command::session::Session;
use crate::command::terms::Terms;
use crate::command::{Ending, articles};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor compare 'floor(sqrt(2)*n*floor(sqrt(2)*n))' --n 1..1e6
  nestfloor compare 'int(price * 100)' --from python --for price=0..200:0.01
  nestfloor compare '(int)(i * ((float)w / h))' --from c --for i=0..99 --for w=1..30 --for h=92
  nestfloor compare 'floor(0.29*n)' --n -1000..1000 --backend f64,mpfr:80,rational")]
pub struct Arguments {
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    backends: Backends,
    /// The largest absolute error that is right, unless the formula is integer-valued
    #[arg(long, default_value = "1e-9", allow_hyphen_values = true,
          value_parser = arguments::tolerance)]
    tolerance: Rational,
    /// Where the right answers come from
    #[arg(long, value_enum, default_value = "certified")]
    oracle: OracleName,
    /// The decimal places of the non-integers in the table
    #[arg(long, value_name = "D", default_value_t, allow_negative_numbers = true)]
    digits: crate::Digits,
    /// Skip the second pass, which works out how many bits are enough
    #[arg(long)]
    no_precision: bool,
    /// Do only part I of N; `merge` joins the JSON results
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    pictures: Pictures,
}

#[derive(Clone, Copy, ValueEnum)]
enum OracleName {
    /// The filters, with a sample and each first wrong term confirmed by the reference
    Certified,
    /// The reference, for every term
    Reference,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        self.pictures.check(session)?;
        let (program, range) = self.terms.program(session)?;
        let options = compare::Options {
            tolerance: self.tolerance,
            sufficient_precision: !self.no_precision,
            shard: self.shard,
            digits: self.digits,
            map: self.pictures.are_wanted(),
            oracle: match self.oracle {
                OracleName::Certified => Oracle::Certified,
                OracleName::Reference => Oracle::Reference,
            },
        };
        let chosen = self.backends;
        let result = compare::run(&program, &range, &chosen.list(), &options, &session.progress())?;
        self.pictures.show_by_extent(session, result, move |result, extent| {
            let map = result.mapped(&program, &chosen.list(), &options);
            let diagnosis = (extent == Extent::Whole).then(|| Diagnosis::new(&program, result));
            articles::compare(result, map.as_deref(), diagnosis.flatten().as_ref())
        })
    }
}

/// What is proved of the bits needed. A proof that fails does not show that no precision is enough.
pub fn sufficiency(result: &Comparison, needs: &Sufficiency) -> Vec<String> {
    let advice = match result.backends.iter().any(|score| {
        score.is_exact()
            && arguments::format_of(&score.name)
                .is_some_and(|format| format.numbers == Numbers::Rationals)
    }) {
        true => " Use `rational` or `certified` for exact arithmetic.",
        false => " Use `certified` for exact arithmetic.",
    };
    let none = |what: &str, Hindrance { tie, reason, .. }: &Hindrance| {
        format!("No precision{what} was proved enough: {reason}.{}", if *tie { advice } else { "" })
    };
    if let Some(both) =
        needs.mpfr_obstacle.as_ref().filter(|_| needs.mpfr_obstacle == needs.fixed_obstacle)
    {
        return vec![none("", both)];
    }
    let fixed = needs.fixed_integer_bits.zip(needs.fixed_fraction_bits);
    let ceiling = or(
        needs
            .mpfr_most_bits
            .map(|most| format!(" up to the {most} that the limits on one term allow")),
        "",
    );
    let lines = [
        needs.mpfr_bits.map(|bits| {
            format!("Proved enough for this range: mpfr:{bits}, or any more bits{ceiling}.")
        }),
        needs.mpfr_obstacle.as_ref().map(|obstacle| none(" of MPFR", obstacle)),
        fixed.map(|(integer, fraction)| {
            let flag = Fixed::new(integer, fraction)
                .map(|fixed| format!(" `--backend {}` runs that.", fixed.name()));
            let [integer, fraction] =
                [counted(integer, "integer bit"), counted(fraction, "fraction bit")];
            format!(
                "Proved enough in fixed point: {integer} and {fraction}, or any more.{}",
                or(flag, "")
            )
        }),
        needs.fixed_obstacle.as_ref().map(|obstacle| none(" of fixed point", obstacle)),
    ];
    lines.into_iter().flatten().collect()
}

/// What came out at the first wrong term, and the exact value.
pub fn shown(result: &Comparison, first: &Mismatch) -> [String; 2] {
    figures::got_and_want(
        &first.got,
        &first.want,
        result.digits,
        !result.scope.subject.is_sequence(),
    )
}

/// Whose math functions the verdict on `code` rests on.
fn library(code: &Source) -> String {
    let has_numpy = ["np.", "numpy"].iter().any(|mark| code.text.contains(mark));
    let (whose, others) = match code.from {
        Language::JavaScript => ("V8's", "Another engine"),
        Language::Python if has_numpy => ("this machine's C", "NumPy's own vector functions"),
        Language::Python => ("this machine's C", "Another library"),
        Language::C | Language::Rust => {
            ("this machine's C", "Another library, or a compiler on constants,")
        }
    };
    format!(
        "`written` calls {whose} math functions. {others} may round otherwise, and so may `f32` and `f64` here."
    )
}

/// A remark, if the first wrong term is as near as a float can be.
fn too_fine(result: &Comparison, score: &Score) -> Option<String> {
    let first = score.first_wrong.as_ref().filter(|_| *result.tolerance.number() > 0)?;
    let is_nearest = |bits| rug::Float::with_val(bits, first.want.number()) == *first.got.number();
    (is_nearest(f32::MANTISSA_DIGITS) || is_nearest(f64::MANTISSA_DIGITS)).then(|| {
        "The first wrong term is the float nearest to the exact value. To count only larger errors, raise --tolerance.".to_owned()
    })
}

/// The verdict on the code itself.
pub fn as_written(result: &Comparison, score: &Score) -> String {
    let terms = counted(result.terms, "term");
    let wrong = score.first_wrong.as_ref().map(|first| {
        let ([got, want], at) = (shown(result, first).map(brief), brief(first.point().at()));
        match result.terms {
            1 => format!("it is wrong{at} ({got} for {want})"),
            _ => format!(
                "it gets {} of {terms} wrong, first{at} ({got} for {want})",
                count(score.wrong)
            ),
        }
    });
    let unable = (score.unable > 0)
        .then(|| format!("it gives no number for {} of {terms}", count(score.unable)));
    let proviso = match result.scope.subject.code.as_ref().is_some_and(|code| code.calls_library) {
        true => ", if its math functions round as `written`'s do",
        false => "",
    };
    let fused = if result.scope.subject.fma { " but with fused products" } else { "" };
    let lead =
        format!("As written{fused}, {}", or(result.scope.shard.map(|_| "in this shard "), ""));
    match wrong.into_iter().chain(unable).collect::<Vec<_>>()[..] {
        [] => format!("{lead}it gets every term right{proviso}."),
        ref faults => format!("{lead}{}{proviso}.", faults.join(", and ")),
    }
}

/// The backends that may be as fast as the fastest.
pub fn level(result: &Comparison) -> Option<String> {
    let others: Vec<&str> = result.level_with_fastest().map(|score| score.name.as_str()).collect();
    let fastest = result.fastest_exact.as_ref().filter(|_| !others.is_empty())?;
    Some(format!("Within the noise, {} and {fastest} are level in speed.", others.join(", ")))
}

/// A row for each backend.
pub fn scores(result: &Comparison) -> Table {
    let row = |score: &Score| {
        let first = score.first_wrong.as_ref();
        let [got, want] =
            first.map_or(["-", "-"].map(String::from), |first| shown(result, first).map(brief));
        [
            score.name.clone(),
            count(score.wrong),
            count(score.unable),
            or(first.map(|first| figures::values(&first.point())), "-"),
            got,
            want,
            or(
                (score.unable < result.terms)
                    .then(|| figures::marked(rough(score.ns_per_term), score.emulated)),
                "-",
            ),
        ]
    };
    let first_wrong = format!("first wrong {}", result.scope.subject.names().join(", "));
    let header = ["backend", "wrong", "unable", first_wrong.trim_end(), "got", "want", "ns/term"];
    Table::new(header, result.scores().map(row))
}

/// What the reader of the [`scores`] must know.
pub fn remarks(result: &Comparison) -> Vec<String> {
    let refusals = result.scores().filter_map(|score| {
        let first = score.first_unable.as_ref()?;
        Some(format!(
            "{} is first unable{}: {}.",
            score.name,
            brief(first.point().at()),
            first.cause
        ))
    });
    let tolerance = result.tolerance.number();
    let within = (*tolerance > 0).then(|| bounds::unrounded(tolerance));
    let confirmed = match result.confirmed == result.terms {
        true => "The reference checked every term.".to_owned(),
        false => format!(
            "The reference confirmed each first wrong term and a sample of {}.",
            counted(result.confirmed, "other")
        ),
    };
    let code = result.scope.subject.code.as_ref();
    let is_emulated = result.scores().any(|score| score.emulated);
    (is_emulated.then(|| figures::EMULATED.to_owned()).into_iter())
        .chain(refusals)
        .chain(within.map(|within| format!("A term is right if it is within {within}.")))
        .chain(result.as_written.as_ref().and_then(|score| too_fine(result, score)))
        .chain(code.filter(|code| code.calls_library).map(library))
        .chain([confirmed])
        .collect()
}

/// Code that is right as written needs no mend, however other backends do.
pub fn needs_fix(result: &Comparison) -> bool {
    result.judged().iter().any(|score| score.wrong > 0)
}

/// Which backend to use.
pub fn winner(result: &Comparison) -> String {
    let exact: Vec<&str> =
        result.scores().filter(|score| score.is_exact()).map(|score| &*score.name).collect();
    match &result.fastest_exact {
        Some(name) => format!("Fastest exact backend: {name}"),
        None if !exact.is_empty() => format!("Exact, but emulated: {}", exact.join(", ")),
        None => "No backend here was exact. Add `certified` to --backend.".to_owned(),
    }
}

impl Report for Comparison {
    const COMMAND: &'static str = "compare";

    fn page(&self) -> Page {
        if let Some(page) = figures::empty_shard(&self.scope) {
            return page;
        }
        let page = figures::heading("", &self.scope)
            .table(scores(self))
            .texts(remarks(self))
            .texts(self.sufficient_precision.iter().flat_map(|needs| sufficiency(self, needs)));
        let fix = needs_fix(self).then(|| figures::fix_hint(&self.scope.fix_command()));
        let page = fix.into_iter().fold(page, Page::verbatim);
        let as_written = self.as_written.iter().map(|score| as_written(self, score));
        as_written.chain(level(self)).chain([winner(self)]).fold(page, Page::verdict)
    }

    fn data(&self) -> Table {
        let is_sequence = self.scope.subject.is_sequence();
        let row = |score: &Score| {
            let first = score.first_wrong.as_ref();
            let [got, want] = first.map_or_else(Default::default, |first| match is_sequence {
                true => [&first.got, &first.want]
                    .map(|value| value.in_decimals(self.digits).to_string()),
                false => shown(self, first),
            });
            [
                score.name.clone(),
                score.wrong.to_string(),
                score.unable.to_string(),
                or(first.map(|first| &first.n), ""),
                got,
                want,
                score.ns_per_term.to_string(),
            ]
        };
        let header = ["name", "wrong", "unable", "first_wrong_n", "got", "want", "ns_per_term"];
        let points = self.scores().map(|score| score.first_wrong.as_ref().map(Mismatch::point));
        figures::with_inputs(
            Table::new(header, self.scores().map(row)),
            "first_wrong_",
            &self.scope.subject,
            points,
        )
        .with_flags("emulated", self.scores().map(|score| score.emulated))
    }
}
