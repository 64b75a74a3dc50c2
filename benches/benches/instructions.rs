//! Counts the instructions of each kernel, with iai-callgrind. `make instructions` runs it.

// The macros make public items without documentation.
#![allow(missing_docs)]

use std::process::Command;

/// The runner must be of the library's version.
const RUNNER_VERSION: &str = "0.16.1";

mod counts {
    use std::hint::black_box;

    use iai_callgrind::{library_benchmark, library_benchmark_group};
    use nestfloor::backends::{BackendName, Dd, F64, Rationals};
    use nestfloor::identity::{Method, Table};
    use nestfloor::{Backend, Block, Kernel, Program, Sequence};
    use nestfloor_benches::ours;

    const MAIN_JOB: &str = "floor(sqrt(2)*n*floor(sqrt(2)*n))";
    const FRACTIONS: &str = "floor(0.29*n*floor(22/7*n))";

    /// A kernel that has made its buffers and plans, and a block for it.
    fn warm(backend: &str, formula: &str) -> (Box<dyn Kernel>, Block) {
        warm_on(backend, &ours::program(formula))
    }

    fn warm_on(backend: &str, program: &Program) -> (Box<dyn Kernel>, Block) {
        let backend: BackendName = backend.parse().expect("a backend");
        let (mut kernel, block) = (backend.backend().new_kernel(program), Block::new(20_000, 4096));
        kernel.run(&block);
        (kernel, block)
    }

    fn scaling() -> Program {
        ours::python("int(x * (w / h))", &[("x", "0..9:0.1"), ("w", "1..100"), ("h", "1..100")])
    }

    #[library_benchmark(setup = warm_on)]
    #[bench::written("written", &scaling())]
    #[bench::certified("certified", &scaling())]
    fn code((mut kernel, block): (Box<dyn Kernel>, Block)) -> Box<dyn Kernel> {
        kernel.run(black_box(&block));
        kernel
    }

    #[library_benchmark(setup = warm)]
    #[bench::f32("f32", MAIN_JOB)]
    #[bench::f64("f64", MAIN_JOB)]
    #[bench::dd("dd", MAIN_JOB)]
    #[bench::i32f32("i32f32", MAIN_JOB)]
    #[bench::i64f64("i64f64", MAIN_JOB)]
    #[bench::mpfr("mpfr:128", MAIN_JOB)]
    #[bench::f128("f128", MAIN_JOB)]
    #[bench::decimal("decimal:28", MAIN_JOB)]
    #[bench::rational("rational", FRACTIONS)]
    #[bench::certified_depth_1("certified", &ours::chain(1))]
    #[bench::certified_depth_2("certified", &ours::chain(2))]
    #[bench::certified_depth_3("certified", &ours::chain(3))]
    #[bench::certified_depth_7("certified", &ours::chain(7))]
    #[bench::certified_fractions("certified", FRACTIONS)]
    #[bench::certified_cells("certified", "floor(2^28*frac(nest(pi*n,3)))")]
    #[bench::certified_root("certified", "floor(pi*n*sqrt(n))")]
    #[bench::certified_long_root("certified", "floor(pi*n^7*sqrt(n))")]
    #[bench::certified_logarithm("certified", "floor(n^3*log(n))")]
    fn formula((mut kernel, block): (Box<dyn Kernel>, Block)) -> Box<dyn Kernel> {
        kernel.run(black_box(&block));
        kernel
    }

    /// A sequence that has its plans, scattered inputs, and room for their terms.
    fn scattered(formula: &str) -> (Sequence, Vec<i64>, Vec<i64>) {
        let sequence = formula
            .parse::<Sequence>()
            .expect("a formula")
            .with_instruction_set(ours::instruction_set());
        let inputs: Vec<i64> = (1..=32_768).map(|k| k * 2_654_435_761 % 10_000_000).collect();
        let mut terms = vec![0; inputs.len()];
        sequence.fill_at(&inputs, &mut terms).expect("terms");
        (sequence, inputs, terms)
    }

    #[library_benchmark(setup = scattered)]
    #[bench::polynomial(MAIN_JOB)]
    #[bench::root("floor(pi*n*sqrt(n))")]
    fn slice((sequence, inputs, mut terms): (Sequence, Vec<i64>, Vec<i64>)) -> Vec<i64> {
        sequence.fill_at(black_box(&inputs), &mut terms).expect("terms");
        terms
    }

    type Sum = Box<dyn Fn()>;

    /// A sum from a ready table, on this thread, since no other's instructions are counted.
    fn ready<B: Backend>(backend: B, count: usize, method: Method) -> Sum {
        rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .use_current_thread()
            .build_global()
            .expect("the first pool");
        let table: Table<B::Number> = ours::table(&backend, count);
        Box::new(move || {
            drop(black_box(table.halves(&backend, &method.into()).expect("small numbers")))
        })
    }

    #[library_benchmark(setup = ready)]
    #[bench::f64_terms(F64, 22, Method::Terms)]
    #[bench::f64_compensated(F64, 22, Method::CompensatedTerms)]
    #[bench::dd_terms(Dd, 18, Method::Terms)]
    #[bench::rational_terms(Rationals, 14, Method::Terms)]
    #[bench::rational_factored(Rationals, 40, Method::Factored)]
    fn term_sum(sum: Sum) {
        sum();
    }

    library_benchmark_group!(name = kernels; benchmarks = formula, code, slice, term_sum);
    iai_callgrind::main!(library_benchmark_groups = kernels);

    pub fn run() {
        main();
    }
}

fn main() {
    let says = |tool: &str, words: &str| {
        let output = Command::new(tool).arg("--version").output();
        output.is_ok_and(|output| {
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).contains(words)
        })
    };
    let is_under_runner = std::env::args().any(|argument| argument == "--iai-run");
    if is_under_runner
        || says("iai-callgrind-runner", RUNNER_VERSION) && says("valgrind", "valgrind")
    {
        counts::run();
    } else {
        eprintln!(
            "Instruction counts need valgrind and iai-callgrind-runner {RUNNER_VERSION}. \
             `make instructions` installs and runs them."
        );
    }
}
