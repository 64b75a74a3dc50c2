//! What `--html` and `--plot` write.

use crate::support::{json, run_with_input, script};

/// The page and the image of a run.
fn pictures(words: &[&str]) -> [String; 2] {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["page.html", "plot.svg"].map(|name| folder.path().join(name));
    let flags = ["--html", paths[0].to_str().unwrap(), "--plot", paths[1].to_str().unwrap()];
    let run = run_with_input(&[words, &flags].concat(), b"");
    assert_eq!(run.status, 0, "{words:?}: {run:?}");
    paths.map(|path| std::fs::read_to_string(path).unwrap())
}

fn of_line(line: &str) -> [String; 2] {
    pictures(&line.split(' ').collect::<Vec<_>>())
}

/// The page for some code. `inputs` has a space between those of `--for`.
fn of_code(language: &str, code: &str, inputs: &str) -> String {
    let mut words = vec!["compare", code, "--from", language, "--backend", "f64"];
    words.extend(inputs.split(' ').flat_map(|input| ["--for", input]));
    let [page, _] = pictures(&words);
    page
}

/// Each text that stands between `open` and `close`.
fn between<'a>(text: &'a str, open: &'a str, close: &'a str) -> Vec<&'a str> {
    text.split(open).skip(1).map(|rest| rest.split(close).next().unwrap()).collect()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[test]
fn each_plot_has_a_finding_and_a_name_and_long_tables_are_folded() {
    let [page, image] = of_line("dist nest(pi*n,3) --n 1..999 --bins 30");
    assert!(page.find("class=\"verdict\"") < page.find("<section"));
    let sections = between(&page, "<section", "</section>");
    assert_eq!(sections.len(), 3);
    for section in sections {
        assert!(section.contains("class=\"finding\"") && section.contains("<figure>"));
        assert_eq!(section.matches("<svg").count(), section.matches("aria-label=\"").count());
    }
    let folded = ["The histogram (30 rows)", "The Weyl sums (8 rows)"];
    assert_eq!(between(&page, "<summary>", "</summary>"), folded);
    assert!(!page.contains('█') && image.contains("aria-label=\"Fractional parts of"));
}

#[test]
fn every_backend_and_every_case_is_named_in_its_plot() {
    let line = "compare floor(0.29*n) --n 1..999 --backend all";
    let [page, _] = of_line(line);
    for image in between(between(&page, "<h2>Cost", "</section>")[0], "<svg", "</svg>") {
        for backend in json(line)["backends"].as_array().unwrap() {
            let name = backend["name"].as_str().unwrap();
            assert!(
                ["<", ","].iter().any(|end| image.contains(&format!(">{name}{end}"))),
                "{name}"
            );
        }
    }
    let [_, image] = of_line("survey sqrt(2) sqrt(3) --max-k 3 --n 1..99");
    assert_eq!(image.matches(">sqrt(3), k = 3<").count(), 2);
}

#[test]
fn the_guilty_step_is_marked_where_it_stands() {
    for (language, marked, inputs) in [
        ("python", "int(i * («w / h»))", "i=77 h=385 w=100"),
        ("python", "round(p*100) + int(«p»*100)", "p=0.29"),
        ("python", "min(int(p*100), 0) + int(«p»*100)", "p=0.29"),
        ("python", "int(«p»*100 if p > 0 else 0)", "p=0.29"),
        ("python", "def f(p):\n\ta = p*100 # é€😀\n\tb = «p»*100\n\treturn int(b)", "p=0.29"),
        ("python", "a = p*100\nb = «p»*100\nbig = p > 0\nif big:\n  a = b\nint(a)", "p=0.29"),
        (
            "python",
            "def f(p):\n a = int(p*100)\n b = int(«p»*100)\n if p < 0: return a\n return b",
            "p=0.29",
        ),
        (
            "python",
            "def f(p):\n x = p if p > 0 else 0\n if x: return int(«p»*100)\n return 0",
            "p=0.29",
        ),
        ("js", "/* <script>&amp;` */ Math.floor(«é» * 100)", "é=0..1:0.01"),
        ("c", "int f(int n) { float a = n*0.29f; double b = n*«0.29»; return b; }", "n=1..200"),
        ("c", "int f(int n) { return «n*n»/7; }", "n=46341"),
        ("rust", "fn f(x: f64) -> i64 { ({ let y = x*100.0; «x»*100.0 }) as i64 }", "x=0.29"),
    ] {
        let page = of_code(language, &marked.replace(['«', '»'], ""), inputs);
        let want = escaped(marked).replace('«', "<mark>").replace('»', "</mark>");
        assert_eq!(between(&page, "<pre><code>", "</code></pre>")[0], want);
        assert!(!page.contains("<script"), "{marked}");
    }
}

#[test]
fn the_lines_far_from_the_mark_are_folded() {
    let page = of_code("python", &format!("{}int(p*100)", "# far\n".repeat(40)), "p=0.29");
    let step = between(&page, "<section", "</section>")[0];
    assert_eq!(between(step, "<summary>", "</summary>"), ["Lines 1 to 28"]);
    assert!(step.contains("on line 41") && step.matches("# far").count() == 40);
}

#[test]
fn the_page_has_the_fix_or_why_there_is_none() {
    let page = of_code("python", "int(p*100)", "p=0..2:0.01");
    let fix = json("fix int(p*100) --from python --for p=0..2:0.01");
    assert!(page.contains(&escaped(fix["code"].as_str().unwrap())));
    assert!(page.contains("gives about 0.28999999999999998002, where the exact value is 0.29."));
    assert!(page.contains("Proved exact on every input."));

    let page = of_code("js", "Math.floor(x * Math.sin(x) * 1e12)", "x=1..3000");
    assert!(page.contains("<mark>") && page.contains("no exact function in JavaScript is known"));
    let page = of_code("python", "round(p*100)", "p=0..2:0.01");
    assert!(!page.contains("<mark>") && !page.contains("The fix"));
}

#[test]
fn the_map_has_the_terms_that_a_plain_loop_finds() {
    let line = "compare int(i*(w/h)) --from python --for i=0..100 --for w=1 --for h=1..100";
    let [page, image] = of_line(line);
    let pairs = (0..=100u32).flat_map(|i| (1..=100u32).map(move |h| (h, i)));
    let mut want: Vec<_> =
        pairs.filter(|&(h, i)| (f64::from(i) * (1.0 / f64::from(h))) as u32 != i / h).collect();
    want.sort_unstable();
    let cell = |row: &&str| {
        let cells = between(row, "<td class=\"number\">", "</td>");
        (cells[1].parse().unwrap(), cells[0].parse().unwrap())
    };
    let table = between(&page, "<summary>The cells with wrong terms", "</details>")[0];
    assert_eq!(between(table, "<tr>", "</tr>")[1..].iter().map(cell).collect::<Vec<_>>(), want);
    assert!(!want.is_empty() && image.contains("Map of the wrong terms"));
}

#[test]
fn a_merged_page_has_the_guilty_step_and_says_that_it_has_no_map() {
    let page = script(
        "for i in 1 2; do nestfloor compare 'int(i * (1 / h))' --from python --for i=0..99 --for h=1..99 \
         --shard $i/2 --json --output $i.json; done; nestfloor merge 1.json 2.json --html page; cat page",
    );
    assert!(page.out.contains("<mark>1 / h</mark>") && page.out.contains("Shards keep no map"));
}

#[test]
fn a_conversion_without_a_cast_is_named() {
    let converted = "once converted to the type that it is stored in, gives";
    for (code, inputs, sentence) in [
        (
            "int f(uint8_t a) { uint8_t s = a + a; return s / 2; }",
            "a=128",
            "0, where the exact value is 256",
        ),
        ("uint8_t f(uint8_t a) { return a + 1; }", "a=255", "0, where the exact value is 256"),
        ("int f(int a) { short s = a; return s; }", "a=40000", "-25536, where"),
        (
            "int f(double x) { int r = x * 100; return r; }",
            "x=0.29",
            "28, where the exact value is 29",
        ),
    ] {
        assert!(of_code("c", code, inputs).contains(&format!("{converted} {sentence}")), "{code}");
    }
    assert!(
        !of_code("c", "int f(double x) { long r = (int)(x * 100); return r; }", "x=0.29")
            .contains(converted)
    );
}

#[test]
fn an_integer_that_changes_in_a_conversion_is_not_called_rounded() {
    for (language, code, inputs, cause) in [
        ("c", "int f(unsigned a, int b) { return b < a ? 1 : 0; }", "a=1 b=-3", "integer too wide"),
        ("js", "(x * 1e6) >> 1", "x=4000", "integer too wide"),
        ("python", "int(i * (100 / h))", "i=77 h=385", "rounded operation"),
    ] {
        assert!(of_code(language, code, inputs).contains(&format!("Cause: {cause}")), "{code}");
    }
}

#[test]
fn a_verdict_says_what_it_is_of() {
    let code = "compare math.ceil(0.1*n-1) --from python --for n=9..10";
    for (line, verdict) in [
        (format!("{code} --fma"), "As written but with fused products, it gets 1 of 2"),
        (format!("{code} --shard 1/2"), "As written, in this shard it gets every term right."),
        (format!("{code} --shard 1/9"), "This shard has no terms."),
        ("dist pi*n --n 1 --shard 1/3".to_owned(), "This shard has no terms."),
    ] {
        let text = run_with_input(&line.split(' ').collect::<Vec<_>>(), b"").out;
        assert!(of_line(&line)[0].contains(verdict) && text.contains(verdict), "{line}: {text}");
    }
}

#[test]
fn names_stay_text() {
    let run = script(
        "printf '0.29\\n0.57\\n' > '<script>&'; nestfloor compare '(int)(a->p * k)' --from c --for 'a->p=@<script>&' \
         --for k=99..100 --html page --plot plot.svg > text; cat page plot.svg",
    );
    assert!(
        run.out.contains("@&lt;script&gt;&amp;") && run.out.contains(">a-&gt;p</text>"),
        "{run:?}"
    );
    assert!(!run.out.contains("<script") && !run.out.contains("a->p"));
}

#[test]
fn odd_runs_are_drawn() {
    for line in [
        "compare floor(sqrt(2)*n) --n 1..9 --backend rational",
        "compare floor(0.29*n) --n 100",
        "compare floor(a/b) --for a=10^400..10^400+9 --for b=f32:1..1.000001 --backend all",
        "dist pi*n --n 1 --bins 1 --harmonics 1",
        "identity 0",
        "identity pi e --backend rational",
        "theorem pi 1 --n 1",
    ] {
        for picture in of_line(line) {
            assert!(picture.contains("<svg") && !picture.contains("NaN"), "{line}");
            assert!(!picture.contains("\"inf") && !picture.contains("no room"), "{line}");
        }
    }
}
