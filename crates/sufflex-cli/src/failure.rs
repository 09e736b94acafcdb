//! What an error of the libraries means on the command line.

use std::io;
use std::path::Path;

use clap::error::ContextValue;
use sufflex_core::{Error, ErrorKind, Printable};

use crate::commands::compress;
use crate::commands::grep::unsupported::is_ripgreps;

/// clap quotes a bad argument as it is, and that may be a file's name from a wildcard.
pub(crate) fn printable(mut error: clap::Error) -> clap::Error {
    let has_controls = |text: &str| text.contains(char::is_control);
    let quoted = error.context().filter_map(|(kind, value)| match value {
        ContextValue::String(text) if has_controls(text) => {
            Some((kind, ContextValue::String(Printable::new(text).to_string())))
        }
        _ => None,
    });
    for (kind, value) in quoted.collect::<Vec<_>>() {
        error.insert(kind, value);
        error.remove(clap::error::ContextKind::Suggested);
    }
    error
}

/// Says so if an argument of `grep` that is not understood is one of ripgrep's.
pub(crate) fn name_unsupported(error: clap::Error) -> clap::Error {
    use clap::error::{ContextKind, ErrorKind::UnknownArgument};
    let is_grep = error
        .get(ContextKind::Usage)
        .is_some_and(|usage| usage.to_string().contains("sufflex grep"));
    match error.get(ContextKind::InvalidArg).map(ToString::to_string) {
        Some(flag) if is_grep && error.kind() == UnknownArgument && is_ripgreps(&flag) => {
            let message = format!(
                "ripgrep's {} is not supported; 'sufflex grep --help' lists what is\n",
                Printable::new(&flag)
            );
            clap::Error::raw(UnknownArgument, message)
        }
        _ => error,
    }
}

/// Whether the reader of standard output has gone, as `head` does when it has enough.
pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref().map(Error::kind) {
        Some(ErrorKind::Io(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

pub(crate) fn report(error: &anyhow::Error) {
    crate::output::warn(format_args!("{error:#}{}", remedy(error)));
}

/// The end of the message, for errors whose remedy is a command or an option.
fn remedy(error: &anyhow::Error) -> &'static str {
    let extension = error
        .downcast_ref()
        .and_then(Error::path)
        .and_then(Path::extension);
    match error.downcast_ref().map(Error::kind) {
        Some(ErrorKind::Foreign)
            if extension.is_some_and(|extension| extension == compress::EXTENSION) =>
        {
            " that can be searched; 'sufflex decompress' opens it, and checks it with -t"
        }
        Some(ErrorKind::AlreadyExists) => "; pass --force to replace it",
        Some(ErrorKind::Foreign) => "; 'sufflex build' makes an archive of it",
        Some(ErrorKind::WrongKind { found, .. }) if sufflex_dict::is_dictionary(found) => {
            "; 'sufflex dict' queries it"
        }
        Some(ErrorKind::WrongKind { .. }) => {
            "; open it with the library that saved it, or make an archive with 'sufflex build'"
        }
        Some(ErrorKind::Malformed { .. }) => {
            "; --skip-invalid goes on without it, and --format raw takes the file as it is"
        }
        Some(ErrorKind::OverLimit { .. }) => "; --memory raises it",
        Some(ErrorKind::OutOfMemory(_)) => "; use fewer --threads, or build with less --memory",
        Some(ErrorKind::Io(cause)) if cause.kind() == io::ErrorKind::IsADirectory => {
            "; name a file"
        }
        _ => "",
    }
}
