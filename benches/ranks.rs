//! Evaluations a second of two MPI ranks with one thread each, against one process with two threads.
//!
//! `cargo bench --features mpi --bench ranks -- INSTANCE SECONDS` needs Open MPI's `mpirun`.

use std::error::Error;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

const BINARY: &str = env!("CARGO_BIN_EXE_skerry");
const SEEDS: u64 = 2;
/// Each is measured under a time limit, and under the evaluations that the time limit allowed.
const ISLANDS: [u64; 2] = [2, 8];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The result of a solve on two cores. Its seconds include the start of MPI.
fn solve(instance: &str, flags: &str, has_ranks: bool) -> Result<Json> {
    let mut command = Command::new(if has_ranks { "mpirun" } else { BINARY });
    if has_ranks {
        command.args(["-n", "2", BINARY, "solve", "--mpi", "--threads=1"]);
    } else {
        command.args(["solve", "--threads=2"]);
    }
    command.args([instance, "--json"]).args(flags.split(' '));
    let output = command.stderr(Stdio::inherit()).output()?;
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn number(value: &Json) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

fn rate(result: &Json) -> f64 {
    number(&result["evaluations"]) / number(&result["seconds"])
}

/// Prints one row, and returns the evaluations of the single process.
fn compare(instance: &str, islands: u64, seed: u64, budget: &str) -> Result<u64> {
    let flags = format!("--islands {islands} --seed {seed} {budget}");
    let alone = solve(instance, &flags, false)?;
    let spread = solve(instance, &flags, true)?;
    let ranks = spread["ranks"].as_array().into_iter().flatten();
    let bytes: f64 = ranks.map(|rank| number(&rank["bytes_sent"])).sum();
    println!(
        "| {islands} | {seed} | `{budget}` | {:.0} | {:.3} | {:.0} |",
        rate(&alone),
        rate(&spread) / rate(&alone),
        bytes / islands as f64 / number(&spread["seconds"])
    );
    Ok(number(&alone["evaluations"]) as u64)
}

fn main() -> Result<()> {
    let arguments = std::env::args().skip(1).filter(|word| word != "--bench");
    let [instance, seconds] = &Vec::from_iter(arguments)[..] else {
        return Err("usage: cargo bench --features mpi --bench ranks -- INSTANCE SECONDS".into());
    };
    println!(
        "| Islands | Seed | Budget | Evaluations a second in one process | Two ranks over one process | Bytes a second from an island |"
    );
    println!("|---|---|---|---|---|---|");
    for islands in ISLANDS {
        for seed in 1..=SEEDS {
            let evaluations = compare(instance, islands, seed, &format!("--time {seconds}"))?;
            compare(
                instance,
                islands,
                seed,
                &format!("--evaluations {evaluations}"),
            )?;
        }
    }
    Ok(())
}
