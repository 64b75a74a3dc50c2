//! Streams a formula's terms as text.

use std::io::Write;

use nestfloor::reference::{Binary, Unary};
use nestfloor::{AnyBackend, Block, Formula, Kernel, Pace, Program, Range, Real};
use rug::Integer;

use super::digits::{INTEGER_BYTES, Pen, push_integer};
use super::{held, is_certified, seems_whole, term};
use crate::error::blame;
use crate::value::insert_point;
use crate::{Digits, Error, Point, Progress, Subject, Value};

/// Lines of small integers are made this many at a time.
const RUN: usize = 64;

/// How each term is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Lines of `n value`, where the inputs' values take the place of n.
    #[default]
    BFile,
    /// Lines of `n,value`.
    Csv,
    /// The elements of a JSON array, `{"n": …, "value": …}`, with exact rationals as `p/q`. If n is
    /// not the one input, each has `inputs` too.
    Json,
}

/// How to write terms.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// How each term is written.
    pub layout: Layout,
    /// The decimal places of a value that is no integer.
    pub digits: Digits,
}

/// Writes `backend`'s terms on `range` in constant memory. Those before an error are written whole.
pub fn write(
    program: &Program,
    range: &Range,
    backend: &dyn AnyBackend,
    options: WriteOptions,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<(), Error> {
    let pace = Pace::new(program, range, backend.number_bits() + options.digits.bits())?;
    // The filters give decimals as the integer round(10^digits · formula).
    let scale = Formula::number(options.digits.power_of_ten());
    let rounded = scale.binary(Binary::Mul, program.formula()).unary(Unary::Round);
    let held =
        if options.layout == Layout::Json { held::denominator(program) } else { Some(1.into()) };
    let is_scaled = is_certified(backend)
        && program.denominator().is_none()
        && held.is_some()
        && !seems_whole(program, range);
    let computed = if is_scaled { program.sibling(&rounded)? } else { program.clone() };
    let subject = Subject::new(program);
    let is_counted = program
        .inputs()
        .is_none_or(|inputs| inputs.list().len() == 1 && inputs.counter().is_some());
    let is_numbered =
        if options.layout == Layout::Json { subject.bindings.is_none() } else { is_counted };
    let start = || TermWriter {
        program,
        is_numbered,
        is_sequence: subject.is_sequence(),
        backend,
        options,
        is_scaled,
        held: held.clone().filter(|q| *q != 1),
        kernel: backend.new_kernel(&computed),
        small: Vec::new(),
        capacity: 0,
    };
    progress.start(range.count().to_u64().unwrap_or(u64::MAX));
    pace.sweep(range, start, TermWriter::lines, |block, (text, outcome)| {
        // In JSON a comma comes before every term but the very first.
        let is_first = options.layout == Layout::Json && block.first() == range.first();
        let written = out.write_all(text.strip_prefix(b",").filter(|_| is_first).unwrap_or(&text));
        progress.advance(block.count() as u64);
        // A term that failed is reported even if the reader has gone.
        outcome.and(written.map_err(Error::from))
    })?;
    Ok(())
}

/// Makes the text of a block's terms.
struct TermWriter<'a> {
    program: &'a Program,
    backend: &'a dyn AnyBackend,
    options: WriteOptions,
    is_scaled: bool,
    /// Beside integers, the terms that are written exactly may have this denominator.
    held: Option<Integer>,
    /// Whether n alone stands for a term's inputs.
    is_numbered: bool,
    /// Whether it is a plain formula in n, whose decimals all have the same places, as in a b-file.
    is_sequence: bool,
    kernel: Box<dyn Kernel>,
    small: Vec<Option<i128>>,
    /// The length of the last block's text.
    capacity: usize,
}

impl TermWriter<'_> {
    /// The text of a block, as far as its terms exist.
    fn lines(&mut self, block: &Block) -> (Vec<u8>, Result<(), Error>) {
        self.kernel.run(block);
        self.kernel.small_terms(&mut self.small);
        // A little more than the last block took, as terms tend to grow.
        let mut text = Vec::with_capacity(self.capacity + self.capacity / 8);
        let outcome = match self.options.layout {
            _ if !self.is_numbered => self.push_points(&mut text, block),
            Layout::BFile => self.push_lines(&mut text, block, ["", " ", "\n"]),
            Layout::Csv => self.push_lines(&mut text, block, ["", ",", "\n"]),
            Layout::Json => {
                self.push_lines(&mut text, block, [",\n    {\"n\": \"", "\", \"value\": \"", "\"}"])
            }
        };
        self.capacity = text.len();
        (text, outcome)
    }

    #[inline(always)]
    fn push_lines(
        &self,
        text: &mut Vec<u8>,
        block: &Block,
        [before, between, after]: [&str; 3],
    ) -> Result<(), Error> {
        // Below 2^126, counting through a block cannot overflow.
        let small_first = block.first().to_i128().filter(|first| first.unsigned_abs() < 1 << 126);
        // JSON has the most text around a line's two integers: 28 bytes.
        let mut buffer = [0; RUN * (2 * INTEGER_BYTES + 32)];
        for (run, start) in self.small.chunks(RUN).zip((0..).step_by(RUN)) {
            if let Some(first) = small_first.filter(|_| !self.is_scaled && !run.contains(&None)) {
                let mut pen = Pen::new(&mut buffer);
                for (n, value) in (first + start as i128..).zip(run) {
                    pen.bytes(before.as_bytes());
                    pen.integer(n);
                    pen.bytes(between.as_bytes());
                    pen.integer(value.unwrap_or_default());
                    pen.bytes(after.as_bytes());
                }
                text.extend_from_slice(pen.written());
                continue;
            }
            for index in start..start + run.len() {
                let line_start = text.len();
                text.extend_from_slice(before.as_bytes());
                match small_first {
                    Some(first) => push_integer(text, first + index as i128),
                    None => write!(text, "{}", block.n(index))?,
                }
                text.extend_from_slice(between.as_bytes());
                self.push_value(text, block, index).inspect_err(|_| text.truncate(line_start))?;
                text.extend_from_slice(after.as_bytes());
            }
        }
        Ok(())
    }

    /// Lines that spell out their inputs.
    fn push_points(&self, text: &mut Vec<u8>, block: &Block) -> Result<(), Error> {
        for index in 0..block.count() {
            let (n, mut value) = (block.n(index), Vec::new());
            self.push_value(&mut value, block, index)?;
            let (point, value) = (Point::new(self.program, &n), String::from_utf8_lossy(&value));
            let fields = || point.shown().chain([value.to_string()]).collect::<Vec<_>>();
            match self.options.layout {
                Layout::BFile => writeln!(text, "{}", fields().join(" "))?,
                Layout::Csv => writeln!(
                    text,
                    "{}",
                    fields().iter().map(|field| csv_field(field)).collect::<Vec<_>>().join(",")
                )?,
                Layout::Json => {
                    let inputs = serde_json::to_string(&point).map_err(std::io::Error::from)?;
                    write!(
                        text,
                        ",\n    {{\"n\": \"{n}\", \"inputs\": {inputs}, \"value\": \"{value}\"}}"
                    )?;
                }
            }
        }
        Ok(())
    }

    fn push_value(&self, text: &mut Vec<u8>, block: &Block, index: usize) -> Result<(), Error> {
        let WriteOptions { layout, digits } = self.options;
        let computed = || term(self.program, self.backend, &*self.kernel, block, index);
        let exact: Real = if self.is_scaled {
            let start = text.len();
            match self.small[index] {
                Some(scaled) => push_integer(text, scaled),
                None => write!(text, "{}", computed()?.as_integer().unwrap_or(&Integer::ZERO))?,
            }
            // All places 0 may mean an integer, which only the reference can tell.
            // Elsewhere than in a sequence, a last place of 0 may mean a decimal that ends sooner.
            let has_all_places = self.is_sequence || layout == Layout::Json;
            let telling = if has_all_places { digits.get() } else { digits.get().min(1) };
            let is_told = text[start..]
                .iter()
                .rev()
                .take(telling as usize)
                .any(|&digit| matches!(digit, b'1'..=b'9'));
            if is_told
                && !self.held.as_ref().is_some_and(|q| may_be_over(&text[start..], digits, q))
            {
                insert_point(text, start, digits);
                return Ok(());
            }
            text.truncate(start);
            self.program.reference().at(&block.n(index))?
        } else {
            computed()?
        };
        if let Some(integer) = exact.as_integer() {
            return Ok(write!(text, "{integer}")?);
        }
        let value = Value::new(&exact, digits, self.program.precision())
            .map_err(|fault| blame(self.program, &block.n(index))(fault))?;
        let shown = match layout {
            Layout::Json => value.to_string(),
            _ if self.is_sequence => value.in_decimals(digits).to_string(),
            _ if is_certified(self.backend) || digits != Digits::default() => {
                value.as_decimal(digits)
            }
            _ => value.as_printed(digits),
        };
        text.extend_from_slice(shown.as_bytes());
        Ok(())
    }
}

/// Whether a multiple of 1/q can round to the integer `scaled`, written out, over 10^`digits`.
fn may_be_over(scaled: &[u8], digits: Digits, q: &Integer) -> bool {
    let distance =
        |scaled| (Integer::from(scaled) * q).div_rem_round(digits.power_of_ten()).1.abs();
    Integer::parse(scaled).map_or(true, |scaled| distance(scaled) * 2u32 <= *q)
}

/// A number as it is. An irrational input is a formula, which may have commas or a sign, and so is quoted
/// and kept from a spreadsheet.
fn csv_field(field: &str) -> String {
    match field.parse::<f64>().is_ok() || field.parse::<Value>().is_ok() {
        true => field.to_owned(),
        false => format!("\"{}{field}\"", if field.starts_with('-') { "'" } else { "" }),
    }
}
