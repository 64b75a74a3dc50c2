//! The criterion studies. `cargo bench -- NAME` runs those whose names match.

use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, Throughput};
use nestfloor::backends::{BackendName, F64, Mpfr, Rationals};
use nestfloor::identity::Method;
use nestfloor::{AnyBackend, Backend, Block, Numbers, Program, Range};
use nestfloor_benches::peers::{gmp, least_precise, pari};
use nestfloor_benches::{Runner, best, contests, ours};
use nestfloor_harness::{Silent, compare};
use rug::Integer;

type Group<'a> = BenchmarkGroup<'a, WallTime>;

const BLOCK: usize = 4096;

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> Group<'a> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    group
}

/// Times one block of `program` in a kernel. The reference checks each term first, and the name says
/// if any was wrong or unable.
fn kernel(
    group: &mut Group,
    backend: &dyn AnyBackend,
    program: &Program,
    first: &Integer,
    parameter: &str,
) {
    let block = Block::new(first, BLOCK);
    let range = Range::new(first, block.n(BLOCK - 1)).expect("not empty");
    let mut options = compare::Options::default();
    (options.oracle, options.sufficient_precision) = (compare::Oracle::Reference, false);
    let score = compare::run(program, &range, &[backend], &options, &Silent)
        .expect("values")
        .backends
        .remove(0);
    let name = if score.emulated { format!("{} (emulated)", score.name) } else { score.name };
    let name = match (score.wrong, score.unable) {
        (0, 0) => name,
        (0, _) => return println!("{name} is unable at {parameter}, and is not timed\n"),
        (wrong, _) => format!("{name} (WRONG on {wrong} of {BLOCK})"),
    };
    let mut kernel = backend.new_kernel(program);
    group.throughput(Throughput::Elements(BLOCK as u64));
    group.bench_function(BenchmarkId::new(name, parameter), |bencher| {
        bencher.iter(|| kernel.run(&block))
    });
}

fn backend_by_depth(criterion: &mut Criterion) {
    let mut group = group(criterion, "backend by depth");
    for depth in [1, 2, 3, 7] {
        for name in
            BackendName::ALL.iter().filter(|name| name.format().numbers != Numbers::Rationals)
        {
            kernel(
                &mut group,
                name.backend(),
                &ours::program(&ours::chain(depth)),
                &10_000.into(),
                &format!("depth {depth}"),
            );
        }
        let fractions = format!("floor(nest(22/7*n,{depth}))");
        kernel(
            &mut group,
            &Rationals,
            &ours::program(&fractions),
            &10_000.into(),
            &format!("depth {depth}, 22/7 for pi"),
        );
    }
}

fn backend_by_size(criterion: &mut Criterion) {
    let mut group = group(criterion, "backend by size of n");
    for bits in [10, 24, 40, 64, 128] {
        for name in
            BackendName::ALL.iter().filter(|name| name.format().numbers != Numbers::Rationals)
        {
            kernel(
                &mut group,
                name.backend(),
                &ours::program(&ours::chain(2)),
                &(Integer::from(1) << bits),
                &format!("2^{bits}"),
            );
        }
    }
}

fn fused_or_not(criterion: &mut Criterion) {
    let mut group = group(criterion, "fused or not");
    let plain = ours::program("floor(phi*floor(phi*n+1/2)+1/2)");
    let mut settings = plain.settings();
    settings.fma = true;
    let fused = Program::compile(plain.formula(), settings).expect("values");
    let fused = fused.with_instruction_set(plain.instruction_set());
    for name in BackendName::ALL.iter().filter(|name| name.format().has_fma()) {
        for (program, parameter) in [(&plain, "two roundings"), (&fused, "fma")] {
            kernel(&mut group, name.backend(), program, &10_000.into(), parameter);
        }
    }
}

fn mpfr_by_precision(criterion: &mut Criterion) {
    let mut group = group(criterion, "mpfr by precision");
    for bits in [53, 64, 113, 128, 192, 256, 1024, 4096] {
        kernel(
            &mut group,
            &Mpfr::new(bits).expect("valid"),
            &ours::program(&ours::chain(3)),
            &1_000_000.into(),
            "depth 3",
        );
    }
}

/// Times a runner, checking its answer on every run.
fn checked(group: &mut Group, id: BenchmarkId, prepare: impl FnOnce() -> (Runner, String)) {
    // Nothing is prepared for a study that the command line leaves out.
    let prepared = std::cell::LazyCell::new(prepare);
    group.bench_function(id, |bencher| {
        let (runner, want) = &*prepared;
        bencher.iter_custom(|runs| (0..runs).map(|_| runner.checked(want)).sum());
    });
}

fn term_sum<B: Backend>(criterion: &mut Criterion, backend: B, counts: [usize; 4]) {
    let mut group = group(criterion, &format!("{} term sum by n", backend.name()));
    let methods = [
        ("terms", Method::Terms),
        ("compensated", Method::CompensatedTerms),
        ("factored", Method::Factored),
    ];
    for (count, (name, method)) in
        counts.into_iter().flat_map(|count| methods.map(|method| (count, method)))
    {
        group.throughput(Throughput::Elements((2 << count) - 2));
        let (name, want) = match ours::wrong_floors(&backend, count) {
            0 => (name.to_owned(), exact_halves(&backend, count)),
            // A wrong floor moves weight between the halves, so only its own table can check it.
            wrong => (
                format!("{name} (WRONG on {wrong} floors)"),
                ours::halves(backend.clone(), count, Method::Factored, 1).run().answer,
            ),
        };
        checked(&mut group, BenchmarkId::new(name, count), || {
            (ours::halves(backend.clone(), count, method, 1), want)
        });
    }
}

/// The exact halves, to as many digits as `backend` must match.
fn exact_halves(backend: &impl Backend, count: usize) -> String {
    let exact =
        ours::table(&Rationals, count).halves(&Rationals, &Method::Factored.into()).expect("short");
    ours::describe_halves([exact.fraction_half, exact.floor_half], backend.format().is_exact())
}

fn threads(criterion: &mut Criterion) {
    let mut group = group(criterion, "threads");
    let range = Range::new(1, 30_000_000).expect("not empty");
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let want = std::cell::LazyCell::new(|| {
        let want = ours::sum(&ours::chain(3), &range, 1).run().answer;
        least_precise(&want, |bits| gmp::chain(3, &range, bits)).run().answer
    });
    for threads in (0..).map(|doublings| 1 << doublings).take_while(|&threads| threads <= cores) {
        checked(&mut group, BenchmarkId::new("chain of depth 3", threads), || {
            (ours::sum(&ours::chain(3), &range, threads), want.clone())
        });
        checked(&mut group, BenchmarkId::new("f64 term sum", threads), || {
            (
                ours::halves(F64, 28, Method::Terms, threads),
                ours::halves(F64, 28, Method::Factored, 1).run().answer,
            )
        });
    }
}

/// Each target's two sides, and then the ratio of their best times.
fn targets(criterion: &mut Criterion) {
    let mut contests = Vec::from(contests::main_job());
    contests.extend(contests::sums());
    contests.extend(contests::in_process());
    if pari::is_installed() {
        contests.extend(contests::with_pari());
    } else {
        println!(
            "PARI/GP is not installed, so its contests are left out. `make race` installs it.\n"
        );
    }
    let mut group = group(criterion, "targets");
    for contest in contests {
        let pair = std::cell::LazyCell::new(&contest.prepare);
        let times = [(0, "ours"), (1, "peer")].map(|(side, name)| {
            let mut times = Vec::new();
            group.bench_function(BenchmarkId::new(contest.title(), name), |bencher| {
                let (runner, want) = &pair.0[side];
                bencher.iter_custom(|runs| {
                    (0..runs).map(|_| runner.checked(want)).inspect(|&time| times.push(time)).sum()
                });
            });
            times
        });
        if times.iter().all(|times| !times.is_empty()) {
            let [ours, peer] = times.map(|times| best(times).as_secs_f64());
            println!("{}\n", contest.verdict(contest.peer(&pair), peer / ours));
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(400))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    targets(&mut criterion);
    backend_by_depth(&mut criterion);
    backend_by_size(&mut criterion);
    fused_or_not(&mut criterion);
    mpfr_by_precision(&mut criterion);
    term_sum(&mut criterion, F64, [12, 18, 24, 28]);
    term_sum(&mut criterion, Rationals, [8, 12, 16, 20]);
    threads(&mut criterion);
    criterion.final_summary();
}
