//! Code, `--for` and `--constants`, through the command.

use serde_json::{Value, json};

use crate::support::{assert_fails, json, output, run, run_with_input};

const CENTS: &str = "int(price*100) --from python";

#[test]
fn code_is_judged_as_written() {
    let result = json(&format!("compare {CENTS} --for price=0..200:0.01 --backend written,f32"));
    let (score, first) = (&result["as_written"], &result["as_written"]["first_wrong"]);
    assert_eq!([&result["terms"], &score["wrong"]], [20_001, 1145]);
    assert_eq!(
        [&first["inputs"], &first["got"], &first["want"]],
        [&json!({"price": "29/100"}), &json!("28"), &json!("29")]
    );
    assert_eq!(result["backends"].as_array().unwrap().len(), 1);
    let table = output("compare Math.floor(x*100)/100 --from js --for x=128..129:0.01 --csv");
    assert!(table.lines().nth(1).unwrap().contains(",128.13,128.14,"), "{table}");
}

#[test]
fn constants_follow_their_rule_in_every_command() {
    for (flag, rule, wrong) in [("", "stepwise", 1), (" --constants exact", "exact", 0)] {
        let result = json(&format!("compare floor(0.57*100) --backend f64{flag}"));
        assert_eq!(
            [&result["constants"], &result["backends"][0]["wrong"]],
            [&json!(rule), &json!(wrong)]
        );
        assert_eq!(result["sufficient_precision"]["mpfr_bits"].is_null(), wrong == 1);
        // Python gives 56, whatever the flag.
        assert_eq!(
            json(&format!("compare int(0.57*100) --from python{flag}"))["as_written"]["wrong"],
            1
        );
        assert_eq!(
            output(&format!("seq floor(0.57*100) --backend f64{flag}")),
            format!("{}\n", 57 - wrong)
        );
        assert_eq!(
            json(&format!("prove floor(0.57*100*n) --n 1{flag}"))["wrong"],
            wrong.to_string()
        );
        assert_eq!(json(&format!("explain floor(0.57*100){flag}"))["right"], wrong == 0);
        assert_eq!(json(&format!("dist 0.57*100 --backend f64{flag}"))["histogram"][19], wrong);
        assert_eq!(
            json(&format!("identity 0.57*100 --backend f64{flag}"))["backends"][0]["wrong_floors"],
            wrong
        );
        let hunt = json(&format!("hunt floor(0.57*100*n) --n 1..3 --trials 9{flag}"));
        assert_eq!(hunt["findings"][0]["n"].is_null(), wrong == 0);
    }
}

#[test]
fn inputs_are_listed_as_people_write_them() {
    assert_eq!(
        output("seq a*b --for a=0.1..0.2:0.1 --for b=1/3..1:2/3 --digits 4"),
        "0.1 1/3 0.0333\n0.1 1 0.1\n0.2 1/3 0.0667\n0.2 1 0.2\n"
    );
    assert_eq!(
        output("seq 10*k+n --for k=1..2 --n 5..6 --csv"),
        "k,n,value\n1,5,15\n1,6,16\n2,5,25\n2,6,26\n"
    );
    assert_eq!(output("seq 10*k+n --n 5..6 --for k=1..2"), "5 1 15\n5 2 25\n6 1 16\n6 2 26\n");
    assert_eq!(
        output("seq x+0.2 --from python --for x=0.1 --backend written"),
        "0.1 0.30000000000000004\n"
    );
    let term = json("seq x/3 --for x=0.29")["terms"][0].take();
    assert_eq!([&term["inputs"]["x"], &term["value"]], ["29/100", "29/300"]);
    assert_eq!(output("seq floor(x*7) --for x=0..10^9:0.01 --sum"), "349999999954000000000\n");
    assert_eq!(output("seq x*y --for x=0..1:0.1 --for y=1..2 --sum"), "16.5\n");
}

#[test]
fn a_file_gives_values_and_a_b_file_gives_the_free_variable() {
    let from_file = |line: &str, text: &str| {
        run_with_input(&line.split(' ').collect::<Vec<_>>(), text.as_bytes())
    };
    let ran = from_file(
        &format!("seq {CENTS} --for price=@- --backend written"),
        "\u{feff}price\r\n0.29\r\n2\r\nsqrt(2)\r\n",
    );
    assert_eq!(ran.out, "0.29 28\n2 200\nsqrt(2) 141\n");
    assert_eq!(from_file("seq k*k//d --from python --for d=2 --check -", "2 2\n3 4\n").status, 0);
    assert_eq!(from_file("seq k*k//d --from python --for d=2 --check -", "2 2\n3 5\n").status, 1);
}

#[test]
fn bad_inputs_get_their_mend() {
    assert_fails(&format!("compare {CENTS}"), 2, "--for price=0..10:0.01");
    assert_fails("seq floor(pi*n)", 2, "--n 1..1000");
    assert_fails("seq x --for x=1 --for x=2", 2, "twice");
    assert_fails("seq x --for 0..9", 2, "a name and its values");
    assert_fails("seq x --for x=@/no/such/file", 2, "cannot read");
    assert_fails("explain x --for x=1..2", 2, "one value of each input");
    assert_fails("compare x --for x=f64:0..1", 2, "too long to scan");
    assert_fails("seq w/h --for w=0.5 --for h=-1..1", 3, "at w = 0.5, h = 0");
    assert_fails(
        "prove int(a*b) --from python --for a=1..9 --for b=1..9",
        2,
        "nestfloor compare 'int(a*b)' --from python --for a=1..9",
    );
    assert!(run("seq math.floor(n/2) --n 1").err.contains("--from"));
}

#[test]
fn explain_points_at_the_guilty_step() {
    for (from, text, binding, guilty, cause) in [
        ("python", "int(price * 100)", "price=0.29", "price", "rounded input"),
        ("python", "1 + int(0.57 * n)", "n=100", "0.57", "rounded constant"),
        (
            "c",
            "int f(int i) {\n  float s = (float)28 / (i + 69);\n  return i * s;\n}",
            "i=23",
            "(float)28 / (i + 69)",
            "rounded operation",
        ),
        (
            "c",
            "unsigned f(unsigned n) { return (n * 52429u) >> 19; }",
            "n=81920",
            "n * 52429u",
            "integer too wide for the type",
        ),
        ("js", "x + 0.2 > 0.3 ? 1 : 0", "x=0.1", "x", "rounded input"),
        (
            "rust",
            "(n as f64 / 2.0) as i64",
            "n=2^55+2",
            "n as f64",
            "integer too wide for the type",
        ),
    ] {
        let ran =
            run_with_input(&["explain", text, "--from", from, "--for", binding, "--json"], b"");
        let parting = serde_json::from_str::<Value>(&ran.out).unwrap()["first_difference"].take();
        let source = &parting["guilty"]["source"];
        assert_eq!([&source["text"], &parting["cause"]], [guilty, cause], "{text}");
        let [line, column] =
            ["line", "column"].map(|key| source[key].as_u64().unwrap() as usize - 1);
        assert!(text.lines().nth(line).unwrap()[column..].starts_with(guilty), "{text}: {source}");
    }
    assert!(
        output("explain 1+n*n --from c --n 2^32")
            .contains("It fails at `n*n` (line 1, column 3): undefined behaviour.")
    );
}

#[test]
fn explain_blames_the_copy_whose_error_reaches_the_result() {
    for (text, column) in [("round(p*100)+int(p*100)", 18), ("int(p*100)+round(p*100)", 5)] {
        let result = json(&format!("explain {text} --from python --for p=0.29"));
        assert_eq!(result["first_difference"]["guilty"]["source"]["column"], column, "{text}");
    }
}

#[test]
fn hunt_searches_all_the_inputs() {
    for line in [
        "int(math.sqrt(n)) --from python --n 0..2^62",
        "int(math.log10(k))+j --from python --for k=1..10^18 --for j=0..10^6",
        "(int)(i*((float)w/h)) --from c --for i=0..9999 --for w=1..9999 --for h=1..9999",
        "floor(x*255+0.5) --for x=f32:0..1 --backend f32 --constants exact",
    ] {
        let found = json(&format!("hunt {line} --trials 300"));
        let replay = shlex::split(found["findings"][0]["replay"].as_str().expect(line)).unwrap();
        assert!(run_with_input(&replay[1..], b"").out.contains("is wrong"), "{replay:?}");
        assert_eq!(found, json(&format!("hunt {line} --trials 300 --threads 1")));
    }
    let all = json(&format!("hunt {CENTS} --for price=0..200:0.01"));
    assert_eq!(
        [&all["exhaustive"], &all["findings"][0]["inputs"]["price"]],
        [&json!(true), &json!("29/100")]
    );
}

#[test]
fn dist_takes_the_fractional_parts_of_code() {
    let histogram = |backend: &str| {
        json(&format!("dist x*10 --from js --for x=0.01..1.2:0.01 --bins 2 --backend {backend}"))["histogram"].take()
    };
    assert_eq!(histogram("certified"), json!([60, 60]));
    let parts = (1..=120).map(|k| (f64::from(k) / 100.0 * 10.0).fract());
    assert_eq!(histogram("written")[0], parts.filter(|&part| part < 0.5).count());
}

#[test]
fn prove_takes_a_linear_floor_of_one_input() {
    for line in [
        "int(price*100) --for price=0..200:0.01",
        "int(price*1.2*k) --for price=0..200:0.01 --for k=100",
    ] {
        let (proved, scanned) = (
            json(&format!("prove {line} --from python")),
            json(&format!("compare {line} --from python --backend written")),
        );
        assert_eq!(proved["wrong"], scanned["as_written"]["wrong"].to_string());
        assert_eq!(proved["first_wrong"], scanned["as_written"]["first_wrong"]);
    }
    assert_eq!(
        json(&format!("prove {CENTS} --for price=0..1e15:0.01"))["first_wrong"]["inputs"]["price"],
        "29/100"
    );
}

#[test]
fn a_hunt_shows_where_code_gives_no_number() {
    let hunt = json("hunt (int)a+(int)b --from c --for a=0..2^31-1 --for b=0..2^31-1 --trials 50");
    let replay = hunt["unable_replay"].as_str().unwrap().replace('\'', "");
    assert!(
        output(replay.trim_start_matches("nestfloor ")).contains("written is unable"),
        "{replay}"
    );
}

#[test]
fn a_tolerance_that_no_float_meets_is_pointed_out() {
    let report =
        |code| output(&format!("compare {code} --from c --for x=0.06..1:0.01 --backend f64"));
    assert!(report("roundf(x*100)/100").contains("raise --tolerance"));
    assert!(!report("floor(x*100)/100").contains("raise --tolerance"));
}

#[test]
fn a_verdict_that_rests_on_a_library_says_so() {
    let report = |code| output(&format!("compare {code} --from python --n 3 --backend f64"));
    assert!(report("int(np.exp(n))").contains("every term right, if its math functions round"));
    assert!(report("int(np.sqrt(n))").contains("every term right."));
}

#[test]
fn a_hunt_lists_inputs_only_if_they_are_not_n() {
    let header = |terms| {
        let table = output(&format!("hunt {terms} --findings 1 --trials 99 --csv"));
        assert_eq!(table.lines().count(), 2, "{table}");
        table.lines().next().unwrap().to_owned()
    };
    assert_eq!(header("floor(0.29*n)"), "formula,n,got,want,cause,replay");
    assert_eq!(header("floor(x*100) --for x=0..1:0.01"), "formula,n,got,want,cause,replay,inputs");
}
