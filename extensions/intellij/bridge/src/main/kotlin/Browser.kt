package axle.bridge

import kotlinx.coroutines.*
import kotlinx.coroutines.future.await

/** Runs `axle web`, which opens the user's browser, until the caller is cancelled. */
suspend fun serveBrowser(launch: Launch): Unit = withContext(Dispatchers.IO) {
    val process = spawn(launch, launch.roots.first(), "web", "--port", "0")
    try {
        // Not logged, because the address that it prints holds the token.
        val errors = async { runCatching { process.errorStream.reader().useLines { it.lastOrNull() } }.getOrNull() }
        if (process.onExit().await().exitValue() != 0) throw AxleError("Axle's web server stopped. ${errors.await().orEmpty()}")
    } finally {
        process.destroy()
    }
}
