//! Running the built command.

use std::path::Path;
use std::process::{Command, Stdio};

/// `arguments` are separated by spaces.
pub fn command(directory: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_orbitgen"));
    command.args(arguments.split(' ')).current_dir(directory).stdin(Stdio::null());
    command
}

pub fn output(directory: &Path, arguments: &str) -> Vec<u8> {
    let done = command(directory, arguments).output().unwrap();
    assert!(done.status.success(), "{arguments}: {}", String::from_utf8_lossy(&done.stderr));
    done.stdout
}

/// Asserts this exit code, no results, and a message that names the cause.
pub fn assert_refused(command: &mut Command, code: i32, cause: &str) {
    let done = command.output().unwrap();
    let message = String::from_utf8_lossy(&done.stderr);
    assert!(
        done.status.code() == Some(code) && done.stdout.is_empty() && message.contains(cause),
        "{command:?}: {}, {message}",
        done.status
    );
}
