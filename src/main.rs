//! The `skerry` command.

fn main() -> std::process::ExitCode {
    skerry::CommandLine::default().run()
}
