//! Reading and writing files through the binary and the library.

use skerry::{Instance, Solution};

use crate::support::{Folder, data};

fn solution(folder: &Folder) -> Solution {
    let instance = Instance::read(folder.path("trip.ttp")).unwrap();
    Solution::empty_handed(&instance, (0..20).collect())
}

#[test]
fn a_refusal_names_file_line_and_cause() {
    let folder = Folder::with_instance();
    folder.write("bad.ttp", folder.read("trip.ttp").replace("0.1", "NaN"));
    folder.write("twice.txt", "[1,\n2,2]\n[]\n");
    folder
        .run("verify bad.ttp twice.txt")
        .is_refused(&["bad.ttp: line 6: MIN SPEED is not a number"]);
    folder
        .run("verify trip.ttp twice.txt")
        .is_refused(&["twice.txt: line 2: city 2 is visited twice"]);
    folder
        .run("verify none.ttp twice.txt")
        .is_refused(&["none.ttp: cannot be read"]);
}

#[test]
fn a_path_that_cannot_be_written_is_explained() {
    let folder = Folder::with_instance();
    for (path, cause) in [
        ("none/best.txt", "its folder does not exist"),
        (".", "it is a folder"),
    ] {
        let error = solution(&folder).write(folder.path(path)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
#[ignore = "needs SKERRY_DATA"]
fn every_public_instance_reads_without_a_warning() {
    for kind in ["ttp", "windows", "tight", "exact", "tsptw", "thop"] {
        let paths = std::fs::read_dir(data(kind))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| !path.ends_with("best.csv")) {
            let (_, warnings) = Instance::read_with_warnings(path).unwrap();
            assert_eq!(warnings, [""; 0]);
        }
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::{self, File, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::solution;
    use crate::support::{BINARY, Folder, Run};

    const GENERATE: &str = "generate instance --cities 50 --seed 1 --output";

    /// Runs a shell script in which `$0` is the binary.
    fn shell(folder: &Folder, script: &str) -> Run {
        Run::of(
            Command::new("sh")
                .args(["-c", script, BINARY])
                .current_dir(folder.path(".")),
        )
    }

    #[test]
    fn a_write_goes_through_links_and_keeps_permissions() {
        let folder = Folder::with_instance();
        let private = folder.write("kept/private.txt", "old");
        fs::set_permissions(&private, Permissions::from_mode(0o640)).unwrap();
        for (link, target) in [("link", "kept/private.txt"), ("dangling", "kept/new.txt")] {
            symlink(target, folder.path(link)).unwrap();
            solution(&folder).write(folder.path(link)).unwrap();
            assert!(folder.path(link).is_symlink() && folder.read(target).starts_with("[1,2,3,"));
        }
        let mode = |name| {
            fs::metadata(folder.path(name))
                .unwrap()
                .permissions()
                .mode()
                & 0o777
        };
        assert_eq!(
            [mode("kept/private.txt"), mode("kept/new.txt")],
            [0o640, mode("trip.ttp")]
        );
        assert_eq!(fs::read_dir(folder.path("kept")).unwrap().count(), 2);
    }

    #[test]
    fn standard_output_and_named_pipes_are_written_as_streams() {
        let folder = Folder::new();
        let text = folder
            .run(&format!("{GENERATE} /dev/stdout"))
            .exits(0)
            .stdout;
        assert!(text.starts_with("PROBLEM NAME"));
        shell(
            &folder,
            &format!("(echo a; \"$0\" {GENERATE} /dev/stdout; echo z) > log"),
        )
        .exits(0);
        assert_eq!(folder.read("log"), format!("a\n{text}z\n"));
        let piped = shell(
            &folder,
            &format!("mkfifo pipe; \"$0\" {GENERATE} pipe & cat pipe"),
        );
        assert_eq!(piped.stdout, text);
    }

    #[test]
    fn a_failed_write_is_reported_and_leaves_the_old_file_whole() {
        let folder = Folder::new();
        folder
            .run(&format!("{GENERATE} /dev/full"))
            .is_refused(&["/dev/full", "No space left"]);
        folder.write("old.ttp", "old");
        // Files may hold one block, which fails the write halfway as a full disk would.
        shell(
            &folder,
            &format!("trap '' XFSZ; ulimit -f 1; \"$0\" {GENERATE} old.ttp"),
        )
        .is_refused(&["old.ttp: cannot be written"]);
        assert_eq!(folder.read("old.ttp"), "old");
        assert_eq!(fs::read_dir(folder.path(".")).unwrap().count(), 1);
    }

    #[test]
    fn input_past_the_limits_is_refused_under_a_memory_cap() {
        let folder = Folder::with_instance();
        folder.write(
            "cities.ttp",
            folder
                .read("trip.ttp")
                .replace("ION: 20", "ION: 4000000000"),
        );
        folder.write("matrix.txt", "900000\n0 1\n");
        File::create(folder.path("huge.ttp"))
            .unwrap()
            .set_len(3 << 30)
            .unwrap();
        for file in ["cities.ttp", "matrix.txt", "huge.ttp", "/dev/zero"] {
            shell(
                &folder,
                &format!("ulimit -v 1000000; \"$0\" verify {file} none"),
            )
            .is_refused(&[file, "limit"]);
        }
    }
}
