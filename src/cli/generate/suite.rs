//! `skerry generate suite`

use std::path::PathBuf;

use rayon::prelude::*;

use crate::Error;
use crate::formats::atomic::make_folder;
use crate::generate::editions::suite::members;

const EXAMPLES: &str = "\
Examples:
  skerry generate suite --out suite
  skerry generate suite --out suite --solutions trips";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Arguments {
    /// The folder that gets the files WINDOWS-CITIES-MAP.ttp
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also write the feasible trip behind each instance's windows into this folder
    #[arg(long, value_name = "DIR")]
    solutions: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Error> {
    make_folder(&arguments.out)?;
    if let Some(folder) = &arguments.solutions {
        make_folder(folder)?;
    }
    let members = members();
    let built: Vec<_> = members.par_iter().map(|member| member.build()).collect();
    for (member, (instance, reference)) in members.iter().zip(&built) {
        let name = member.name();
        let path = arguments.out.join(format!("{name}.ttp"));
        super::save(instance, &member.origin(), &path)?;
        if let Some(folder) = &arguments.solutions {
            reference.write(folder.join(format!("{name}.txt")))?;
        }
    }
    super::report_written(members.len(), &arguments.out)
}
