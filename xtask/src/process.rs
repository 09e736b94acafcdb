//! Running other programs, with errors that name them.

use std::env;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// Ways to run a command that must succeed. Its standard error reaches the user.
pub(crate) trait Run {
    /// Waits for the command.
    fn run(&mut self) -> Result<()>;

    /// Waits for the command and returns its standard output.
    fn read(&mut self) -> Result<String>;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let status = self.status().with_context(|| cannot_start(self))?;
        ensure!(status.success(), "`{}` failed ({status})", spell(self));
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output = self.stderr(Stdio::inherit()).output();
        let output = output.with_context(|| cannot_start(self))?;
        let status = output.status;
        ensure!(status.success(), "`{}` failed ({status})", spell(self));
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

fn cannot_start(command: &Command) -> String {
    let program = command.get_program().display();
    format!("cannot start {program}; is it installed?")
}

/// The command as a person would type it.
pub(crate) fn spell(command: &Command) -> String {
    let program = std::path::Path::new(command.get_program()).file_name();
    let words = program.into_iter().chain(command.get_args());
    let words = words.map(|word| match word.to_string_lossy() {
        word if word.contains(' ') => format!("'{word}'"),
        word => word.into_owned(),
    });
    words.collect::<Vec<_>>().join(" ")
}

/// A program that a task needs, and the Debian package that has it.
#[derive(Clone, Copy)]
pub(crate) struct Tool {
    program: &'static str,
    package: &'static str,
}

impl Tool {
    pub(crate) const fn new(program: &'static str, package: &'static str) -> Self {
        Self { program, package }
    }

    /// Fails with the remedy if the program is not on the path.
    pub(crate) fn require(self) -> Result<()> {
        let Self { program, package } = self;
        let path = env::var_os("PATH").unwrap_or_default();
        ensure!(
            env::split_paths(&path).any(|directory| directory.join(program).is_file()),
            "{program} is missing; install it with `apt-get install {package}`"
        );
        Ok(())
    }

    pub(crate) fn command(self) -> Command {
        Command::new(self.program)
    }
}
