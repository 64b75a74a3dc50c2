//! nestfloor's side of each race. Parsing and planning are part of the time.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use nestfloor::backends::{Certified, F64, Rationals};
use nestfloor::identity::{Bracket, Method, SumOptions, Table};
use nestfloor::reference::{Input, Inputs};
use nestfloor::{Backend, InstructionSet, Precision, Program, Range, Settings};
use nestfloor_harness::read::{self, Language};
use nestfloor_harness::{Silent, compare, dist, seq};
use rayon::{ThreadPool, ThreadPoolBuilder};
use rug::{Float, Rational};

use crate::{Runner, Timed, timed, wall_timed};

/// The instruction set that `NESTFLOOR_INSTRUCTION_SET` names, or the best.
pub fn instruction_set() -> InstructionSet {
    let Ok(name) = std::env::var("NESTFLOOR_INSTRUCTION_SET") else {
        return InstructionSet::best();
    };
    let found = InstructionSet::available().into_iter().find(|set| set.name() == name);
    found.unwrap_or_else(|| panic!("this processor has no instruction set `{name}`"))
}

/// `formula`, compiled.
pub fn program(formula: &str) -> Program {
    formula.parse::<Program>().expect("a formula").with_instruction_set(instruction_set())
}

/// Some Python, compiled for inputs that are given by name and values.
pub fn python(code: &str, inputs: &[(&str, &str)]) -> Program {
    let input = |&(name, values): &(&str, &str)| Input::new(name, values.parse().expect("values"));
    let mut settings = Settings::default();
    settings.inputs = Some(Inputs::new(inputs.iter().map(input).collect()));
    read::code(code, Language::Python, settings)
        .expect("code")
        .with_instruction_set(instruction_set())
}

/// `floor(nest(pi*n,depth))`.
pub fn chain(depth: u32) -> String {
    format!("floor(nest(pi*n,{depth}))")
}

/// A pool of so many threads.
pub fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(threads).build().expect("threads")
}

/// Work in a pool of one thread is all done by the thread that times it.
fn timed_on<T>(
    threads: usize,
    work: impl FnOnce() -> T,
    describe: impl FnOnce(T) -> String,
) -> Timed {
    if threads == 1 { timed(work, describe) } else { wall_timed(work, describe) }
}

pub(crate) fn on_threads(threads: usize, run: impl Fn() -> Timed + Sync + 'static) -> Runner {
    let pool = pool(threads);
    let name = if threads == 1 { "nestfloor".to_owned() } else { format!("{threads} threads") };
    Runner::new(name, move || pool.install(&run))
}

fn exact_sum(formula: &str, range: &Range, set: InstructionSet) -> Rational {
    Certified
        .sum(&program(formula).with_instruction_set(set), range, |_| {})
        .expect("values")
        .expect("integers")
        .0
}

/// The exact sum, with every term evaluated.
pub fn sum(formula: &str, range: &Range, threads: usize) -> Runner {
    sum_on(formula, range, threads, instruction_set())
}

/// The same, on the vector instructions of `set`.
pub fn sum_on(formula: &str, range: &Range, threads: usize, set: InstructionSet) -> Runner {
    let (formula, range) = (formula.to_owned(), range.clone());
    let work = move || exact_sum(&formula, &range, set);
    on_threads(threads, move || timed_on(threads, &work, |sum| sum.to_string()))
}

/// The sum up to `last`, as two halves on threads that share nothing: the most that this machine
/// gives two threads at the moment.
pub fn sum_in_halves(formula: &str, last: u32) -> Runner {
    let (formula, pools) = (formula.to_owned(), [pool(1), pool(1)]);
    Runner::new("two halves", move || {
        let half = |pool: &ThreadPool, first: u32, last: u32| {
            pool.install(|| {
                exact_sum(&formula, &Range::new(first, last).expect("not empty"), instruction_set())
            })
        };
        let both = || {
            std::thread::scope(|scope| {
                let lower = scope.spawn(|| half(&pools[0], 1, last / 2));
                half(&pools[1], last / 2 + 1, last) + lower.join().expect("no panic")
            })
        };
        wall_timed(both, |sum| sum.to_string())
    })
}

/// `compare --backend f64`, on the program's own inputs or else for n from 1 to `terms`. The answer is
/// the number of wrong terms, which must be the same as written.
pub fn wrong_terms(
    compile: impl Fn() -> Program + Sync + 'static,
    terms: u32,
    sufficient_precision: bool,
) -> Runner {
    let work = move || {
        let (program, range) = (compile(), Range::new(1, terms).expect("not empty"));
        let range = program.inputs().map_or(&range, Inputs::range);
        let mut options = compare::Options::default();
        options.sufficient_precision = sufficient_precision;
        compare::run(&program, range, &[&F64], &options, &Silent).expect("values")
    };
    on_threads(1, move || {
        timed(&work, |result| {
            let wrong = result.backends[0].wrong;
            assert!(
                result.terms == u64::from(terms)
                    && result.scores().all(|score| score.wrong == wrong)
            );
            wrong.to_string()
        })
    })
}

/// The histogram of `dist`, with all else that it works out.
pub fn histogram(formula: &str, range: &Range) -> Runner {
    let (formula, range) = (formula.to_owned(), range.clone());
    let work = move || {
        dist::run(&program(&formula), &range, &Certified, dist::Options::default(), &Silent)
    };
    on_threads(1, move || timed(&work, |result| format!("{:?}", result.expect("values").histogram)))
}

/// A b-file, written to disk.
pub fn b_file(formula: &str, range: &Range) -> Runner {
    let (formula, range) = (formula.to_owned(), range.clone());
    on_threads(1, move || {
        let file = tempfile::NamedTempFile::new().expect("a temporary file");
        let work = || {
            let mut out = BufWriter::new(File::create(file.path()).expect("a temporary file"));
            seq::write(
                &program(&formula),
                &range,
                &Certified,
                seq::WriteOptions::default(),
                &mut out,
                &Silent,
            )
        };
        timed(|| work().expect("values"), |()| digest(file.path()))
    })
}

/// A hash of a file.
pub fn digest(path: &Path) -> String {
    use std::hash::{DefaultHasher, Hash, Hasher};
    let mut hasher = DefaultHasher::new();
    std::fs::read(path).expect("the file was written").hash(&mut hasher);
    hasher.finish().to_string()
}

/// `count` fractions from 1 to 3 with two digits above and below the bar.
pub fn fractions(count: usize) -> Vec<Rational> {
    (0..count).map(|j| Rational::from((61 + j * 17 % 38, 31 + j * 11 % 29))).collect()
}

/// The table of [`fractions`] in `backend`.
pub fn table<B: Backend>(backend: &B, count: usize) -> Table<B::Number> {
    let nearest =
        |x: Rational| backend.nearest(&x.into(), Precision::default()).expect("a small number");
    let inputs: Vec<_> = fractions(count).into_iter().map(nearest).collect();
    Table::new(backend, &inputs, Bracket::Floor.on(backend)).expect("small numbers")
}

/// How many floors of [`table`] differ from the exact ones.
pub fn wrong_floors<B: Backend>(backend: &B, count: usize) -> usize {
    let (got, want) = (table(backend, count), table(&Rationals, count));
    let is_right = |got, want| backend.exact(got).expect("finite").as_rational() == Some(want);
    let floors = got.floors().entries().iter().zip(want.floors().entries());
    floors.filter(|&(got, want)| !is_right(got, want)).count()
}

/// The halves as an answer: exact ones whole, and rounded ones to six digits.
pub fn describe_halves(halves: [Rational; 2], exact: bool) -> String {
    halves
        .map(
            |half| {
                if exact { half.to_string() } else { format!("{:.6e}", Float::with_val(53, half)) }
            },
        )
        .join(" ")
}

/// Both halves of the identity, from a ready table.
pub fn halves<B: Backend>(backend: B, count: usize, method: Method, threads: usize) -> Runner {
    let table = table(&backend, count);
    on_threads(threads, move || {
        let mut options = SumOptions::from(method);
        options.instruction_set = instruction_set();
        let exact = |x| backend.exact(&x).expect("finite").as_rational().expect("rational").clone();
        timed_on(
            threads,
            || table.halves(&backend, &options).expect("no overflow"),
            |halves| {
                describe_halves(
                    [halves.fraction_half, halves.floor_half].map(exact),
                    backend.format().is_exact(),
                )
            },
        )
    })
}
