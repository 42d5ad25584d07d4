package axle.bridge

import axle.protocol.DEBUG_PORT
import java.io.*
import java.net.*
import kotlin.concurrent.thread

/** [place] is where the user finds what [write] was given. */
class Log(val place: String, val write: (String) -> Unit)

class Launch(val executable: File, val roots: List<String>, val environment: Map<String, String>)

/** The core that the user chose, or else the plugin's own for this platform. */
fun findCore(chosen: String?, pluginFolder: File): File {
    if (!chosen.isNullOrBlank()) return File(chosen.trim())

    val system = System.getProperty("os.name").let { if ("Windows" in it) "win32" else if ("Mac" in it) "darwin" else "linux" }
    val processor = if (System.getProperty("os.arch") == "aarch64") "arm64" else "x64"
    val name = if (system == "win32") "axle.exe" else "axle"
    // Unpacking a plugin can lose the file's mode.
    return pluginFolder.resolve("core/$system-$processor/$name").apply { if (!canExecute()) setExecutable(true) }
}

internal class ReachedCore(
    val input: InputStream,
    val output: OutputStream,
    val token: String? = null,
    val process: Process? = null,
    /** Says why it went, once the connection has ended. */
    val lastWords: () -> String? = { null },
)

internal fun reach(launch: Launch, log: Log): ReachedCore =
    if (launch.environment["AXLE_DEBUG"] == "1") dial(launch.environment) else start(launch, log)

internal fun spawn(launch: Launch, folder: String, vararg arguments: String): Process {
    val builder = ProcessBuilder(launch.executable.path, *arguments).directory(File(folder))
    builder.environment().apply { clear() }.putAll(launch.environment)
    try {
        return builder.start()
    } catch (error: IOException) {
        throw AxleError(
            "Axle's core could not start: ${error.reason}. " +
                "Install the plugin for this platform again, or correct the Registry key \"axle.executable\".",
        )
    }
}

private fun start(launch: Launch, log: Log): ReachedCore {
    val process = spawn(launch, System.getProperty("user.home"), "serve")
    log.write("Started ${launch.executable} as process ${process.pid()}.")
    process.onExit().thenRun { log.write("Core ${process.pid()} ended with exit code ${process.exitValue()}.") }

    var lastLine: String? = null
    val errors = thread(isDaemon = true, name = "Axle log") {
        runCatching {
            process.errorStream.reader().forEachLine { line ->
                if (line.isNotBlank()) lastLine = line.trim().take(500)
                log.write(line)
            }
        }
    }
    return ReachedCore(process.inputStream, process.outputStream, process = process) {
        errors.join(500)
        lastLine
    }
}

/** Joins a core that runs under a debugger. */
private fun dial(environment: Map<String, String>): ReachedCore {
    fun setting(name: String) = environment[name]?.ifEmpty { null }

    val port = setting("AXLE_DEBUG_PORT")?.toUShortOrNull()?.toInt() ?: DEBUG_PORT
    val home = (setting("AXLE_HOME") ?: "~/.axle").replace(Regex("""^~(?=$|[\\/])""")) { System.getProperty("user.home") }
    try {
        val token = setting("AXLE_TOKEN") ?: File(home, "run/tcp-$port.token").readText()
        // The IDE installs its proxy for every socket.
        val socket = Socket(Proxy.NO_PROXY).apply { tcpNoDelay = true }
        socket.connect(InetSocketAddress("127.0.0.1", port), 5000)
        return ReachedCore(socket.getInputStream(), socket.getOutputStream(), token)
    } catch (error: IOException) {
        throw AxleError("AXLE_DEBUG is set, but no core answers on port $port (${error.reason}). Run \"axle serve --tcp $port\".")
    }
}
