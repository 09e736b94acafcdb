//! What an error of the libraries means on the command line.

use std::io;

use sufflex_core::{Error, ErrorKind};

/// Whether the reader of standard output has gone, as `head` does when it has enough.
pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref().map(Error::kind) {
        Some(ErrorKind::Io(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// The end of the message, for errors whose remedy is a command or an option.
pub(crate) fn remedy(error: &anyhow::Error) -> &'static str {
    match error.downcast_ref().map(Error::kind) {
        Some(ErrorKind::AlreadyExists) => "; pass --force to replace it",
        Some(ErrorKind::Foreign) => "; 'sufflex build' makes an archive of it",
        Some(ErrorKind::WrongKind { .. }) => {
            "; open it with the library that saved it, or make an archive with 'sufflex build'"
        }
        Some(ErrorKind::OutOfMemory(_)) => "; use fewer --threads, or a smaller --shard-size",
        Some(ErrorKind::Io(cause)) if cause.kind() == io::ErrorKind::IsADirectory => {
            "; name a file"
        }
        _ => "",
    }
}
