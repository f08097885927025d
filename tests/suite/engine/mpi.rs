//! `solve --mpi`. With the feature `mpi`, these tests need Open MPI's `mpirun`.

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_says_how_to_get_one() {
    let folder = crate::support::Folder::with_instance();
    (folder.run("solve trip.ttp --mpi")).is_refused(&["--features mpi"]);
}

#[cfg(all(feature = "mpi", target_os = "linux"))]
mod launched {
    use std::process::{Child, Command, Stdio};

    use serde_json::Value as Json;

    use crate::solve::checkpoints::{signal, spent, stored_run, timeless, wait_until};
    use crate::support::{BINARY, Folder, Run, assert_ends};

    const SEARCH: &str = "solve trip.ttp --islands 5 --set interval=2000 --seed 2 --json";

    /// `skerry` with the words of `line` on several ranks, which talk through shared memory.
    fn mpirun(folder: &Folder, ranks: usize, line: &str) -> Command {
        let mut command = Command::new("mpirun");
        command
            .current_dir(folder.path(""))
            .env("TMPDIR", folder.path(""))
            .args(["--allow-run-as-root", "--oversubscribe"])
            .args(["--mca", "pml", "ob1", "--mca", "btl", "self,vader"])
            .args(["--mca", "oob_tcp_if_include", "lo"])
            .args(["-n", &ranks.to_string(), BINARY])
            .args(line.split(' '))
            .arg("--mpi")
            .stdin(Stdio::null());
        command
    }

    /// The result without its seconds and without what says where the islands ran.
    fn placeless(run: Run) -> Json {
        let mut result = timeless(run);
        result.as_object_mut().unwrap().remove("ranks");
        for island in result["islands"].as_array_mut().unwrap() {
            (island.as_object_mut().unwrap()).retain(|key, _| key != "rank" && key != "host");
        }
        result
    }

    /// Starts `line`, and returns once its checkpoint `run.json` has got past `evaluations`.
    fn start_until(folder: &Folder, ranks: usize, line: &str, evaluations: u64) -> Child {
        let line = format!("{line} --checkpoint run.json --checkpoint-every 0.01");
        let mut command = mpirun(folder, ranks, &line);
        let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        wait_until(folder, &mut child, evaluations);
        child
    }

    /// The process numbers of the ranks that `launcher` has started.
    fn ranks_of(launcher: &Child) -> Vec<String> {
        let parent = format!("PPid:\t{}\n", launcher.id());
        let is_child = |process: &String| {
            let status = std::fs::read_to_string(format!("/proc/{process}/status"));
            status.is_ok_and(|status| status.contains(&parent))
        };
        let processes = std::fs::read_dir("/proc").unwrap().flatten();
        let processes = processes.filter_map(|entry| entry.file_name().into_string().ok());
        processes.filter(is_child).collect()
    }

    #[test]
    fn one_two_and_three_ranks_give_the_answer_of_one_process() {
        let folder = Folder::with_instance();
        folder.run("solve trip.ttp --evaluations 1 --output a.txt");
        folder.run("solve trip.ttp --evaluations 300 --seed 1 --islands 1 --output b.txt");
        let files = "--start a.txt --start b.txt --report run.html";
        let line = format!("{SEARCH} --evaluations 100001 {files}");
        let alone = timeless(folder.run(&line).exits(0));
        assert_eq!(alone["evaluations"], 100_001);
        for ranks in 1..=3 {
            let run = Run::of(&mut mpirun(&folder, ranks, &line)).exits(0);
            assert_eq!(run.json()["islands"][4]["rank"], ranks - 1);
            let host = run.json()["ranks"][0]["host"].as_str().unwrap().to_owned();
            assert!(folder.read("run.html").contains(&host));
            assert_eq!(placeless(run), alone);
        }
    }

    #[test]
    fn only_rank_0_reads_the_input_and_a_large_one_arrives_whole() {
        let folder = Folder::new();
        let text = crate::support::instance(40_000);
        assert!(text.len() > 1 << 20);
        let input = std::fs::File::open(folder.write("large.ttp", text)).unwrap();
        let line = "solve - --islands 2 --evaluations 2 --json";
        let run = Run::of(mpirun(&folder, 2, line).stdin(input)).exits(0);
        assert_eq!(run.json()["islands"][1]["evaluations"], 1);
    }

    #[test]
    fn errors_are_printed_once_and_end_every_rank() {
        let folder = Folder::with_instance();
        folder.write("bad.ttp", "DIMENSION: many\n");
        for (line, message) in [
            ("solve trip.ttp --islands 2", "fewer islands (2) than ranks"),
            ("solve bad.ttp", "bad.ttp: line 1"),
        ] {
            let run = Run::of(&mut mpirun(&folder, 3, line));
            run.is_refused(&[message]);
            assert_eq!(run.stderr.matches("error:").count(), 1, "{run:#?}");
        }
    }

    #[test]
    fn processes_that_another_launcher_left_unconnected_are_refused() {
        let folder = Folder::with_instance();
        let mut command = folder.command(["solve", "trip.ttp", "--mpi"]);
        command.envs([
            ("PMI_SIZE", "4"),
            ("OMPI_MCA_ess_singleton_isolated", "1"),
            ("OMPI_MCA_pml", "ob1"),
            ("OMPI_MCA_btl", "self"),
        ]);
        Run::of(&mut command).is_refused(&["started 4 processes, but MPI has not connected"]);
    }

    #[test]
    fn more_threads_than_cores_get_a_warning() {
        let folder = Folder::with_instance();
        let line = "solve trip.ttp --islands 2 --threads 2 --evaluations 100";
        let mut command = mpirun(&folder, 1, line);
        let run = Run::of(command.env("OMPI_MCA_hwloc_base_binding_policy", "hwthread")).exits(0);
        let warning = "more threads (2) than cores that it may use (1)";
        assert!(run.stderr.contains(warning), "{run:#?}");
    }

    #[test]
    fn a_signal_to_the_launcher_saves_the_solution_and_the_checkpoint() {
        for budget in ["--time 86400", "--evaluations 1e15"] {
            let folder = Folder::with_instance();
            let line = format!("{SEARCH} {budget} --output best.txt");
            let launcher = start_until(&folder, 3, &line, 50_000);
            let (ranks, before) = (ranks_of(&launcher), stored_run(&folder, "run.json"));
            assert_eq!(ranks.len(), 3);
            signal(launcher, "TERM");
            ranks.iter().for_each(|rank| assert_ends(rank));
            folder.run("verify trip.ttp best.txt").exits(0);
            let saved = stored_run(&folder, "run.json").unwrap();
            assert!(spent(&saved) > spent(&before.unwrap()));
            let last = &saved["islands"][4]["cooperation"];
            assert!(last["migrants_received"].as_u64() > Some(0));
        }
    }

    #[test]
    fn after_a_rank_is_killed_the_same_command_ends_as_an_unbroken_run() {
        // Doubles the budget until the run is long enough here for the signal to land inside it.
        for evaluations in (19..30).map(|power| 1_u64 << power) {
            let folder = Folder::with_instance();
            let line = format!("{SEARCH} --evaluations {evaluations}");
            let launcher = start_until(&folder, 3, &line, 1000);
            let ranks = ranks_of(&launcher);
            if let Some(rank) = ranks.last() {
                // SAFETY: the call takes two integers.
                unsafe { libc::kill(rank.parse().unwrap(), libc::SIGKILL) };
            }
            launcher.wait_with_output().unwrap();
            ranks.iter().for_each(|rank| assert_ends(rank));
            if spent(&stored_run(&folder, "run.json").unwrap()) == evaluations {
                continue;
            }
            let unbroken = timeless(folder.run(&line));
            let alone = folder.run("solve trip.ttp --resume run.json --json");
            assert_eq!(timeless(alone), unbroken);
            let again = format!("{line} --checkpoint run.json");
            let on_two = Run::of(&mut mpirun(&folder, 2, &again)).exits(0);
            assert!(on_two.stderr.contains("going on"), "{on_two:#?}");
            return assert_eq!(placeless(on_two), unbroken);
        }
        panic!("no run was long enough to be killed");
    }
}
