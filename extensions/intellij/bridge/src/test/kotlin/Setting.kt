package axle.bridge

import axle.protocol.*
import com.sun.net.httpserver.HttpServer
import java.io.File
import java.net.InetSocketAddress
import java.nio.file.Files
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.CopyOnWriteArrayList
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.*
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.flow.*
import kotlinx.serialization.json.*

val dist: File = File(System.getProperty("axle.dist")).canonicalFile
val builtCore = dist.resolve(if (File.separatorChar == '\\') "axle.exe" else "axle")

fun json(vararg fields: Pair<String, Any>) =
    JsonObject(fields.associate { (name, value) -> name to (value as? JsonElement ?: JsonPrimitive(value as String)) })

/** One answer of the model, as the deltas of its stream. */
class Reply(val deltas: List<JsonObject>, val hangs: Boolean = false)

fun says(vararg pieces: String, hangs: Boolean = false) = Reply(pieces.map { json("content" to it) }, hangs)

fun calls(tool: String, vararg input: Pair<String, Any>): Reply {
    val function = json("name" to tool, "arguments" to json(*input).toString())
    val call = json(
        "index" to JsonPrimitive(0),
        "id" to "call_${System.nanoTime()}",
        "type" to "function",
        "function" to function,
    )
    return Reply(listOf(json("tool_calls" to JsonArray(listOf(call)))))
}

/** A chat-completions server on loopback that answers from a script. */
class ScriptedModel(script: List<Reply>) {
    val requests = CopyOnWriteArrayList<String>()
    val server: HttpServer = HttpServer.create(InetSocketAddress("127.0.0.1", 0), 0).apply {
        createContext("/v1/chat/completions") { exchange ->
            requests += exchange.requestBody.reader().readText()
            val reply = script[requests.size - 1]
            exchange.responseHeaders.add("Content-Type", "text/event-stream")
            exchange.sendResponseHeaders(200, 0)
            fun send(choice: JsonObject) = exchange.responseBody.run {
                write("data: {\"choices\":[$choice]}\n\n".toByteArray())
                flush()
            }
            reply.deltas.forEach { send(json("delta" to it)) }
            if (reply.hangs) return@createContext
            send(json(
                "delta" to json(),
                "finish_reason" to if ("tool_calls" in reply.deltas.last()) "tool_calls" else "stop",
            ))
            exchange.responseBody.use { it.write("data: [DONE]\n\n".toByteArray()) }
        }
        start()
    }
}

class TestDraft(
    private var text: String,
    private val buttons: List<Button>,
    private val onChange: () -> Unit,
    private val onOpen: (TestDraft) -> Unit,
) : Draft {
    private val views = MutableStateFlow<InlineEditView?>(null)

    /** Complete it to close the tab as the user would. */
    val tab = Job()

    /** Typing that lands after the core has worked out a view, and before that is shown. */
    @Volatile
    var racing: Pair<String, String>? = null

    override fun text() = synchronized(this) { text }

    override suspend fun show(expected: String, view: InlineEditView): Boolean = synchronized(this) {
        if (view.edits.isNotEmpty()) racing?.let { (old, new) -> type(old, new).also { racing = null } }
        if (text != expected) return false
        for (edit in view.edits.asReversed()) text = text.replaceRange(edit.start.toInt(), edit.end.toInt(), edit.text)
        views.value = view
        true
    }

    override suspend fun open(line: Int) {
        onOpen(this)
        tab.join()
    }

    fun type(old: String, new: String) = synchronized(this) { text = text.replace(old, new) }.also { onChange() }

    suspend fun press(label: String, line: Int = 1) = buttons.single { it.label == label }.press(line)

    suspend fun reach(state: String, holding: String = "", hunks: Int? = null) =
        views.filterNotNull().first { it.state == state && holding in text() && (hunks ?: it.hunks.size) == it.hunks.size }
}

/** The IDE's side of the bridge's interfaces: documents in memory, and a record of what it was asked to show. */
class Desk(override val keptEdits: File) : Editors, Workbench {
    val unsaved = ConcurrentHashMap<String, Buffer>()
    val edits = CopyOnWriteArrayList<Replacement>()
    val shown = Channel<String>(Channel.UNLIMITED)
    val diffs = Channel<Diff>(Channel.UNLIMITED)
    val drafts = Channel<TestDraft>(Channel.UNLIMITED)
    val refreshes = Channel<Unit>(Channel.CONFLATED)
    private val secrets = ConcurrentHashMap<String, String>()
    var cursor: Cursor? = null

    override suspend fun openFiles() = HostOpenFilesResult(
        paths = unsaved.keys.toList(),
        active = cursor?.path,
        unsaved = unsaved.keys.toList(),
    )
    override suspend fun buffer(path: String) = unsaved[path]
    override suspend fun cursor() = cursor
    override suspend fun consoleText() = "old".repeat(50_000) + "newest"
    override suspend fun problems(edited: List<String>) = emptyList<Diagnostic>()
    override suspend fun secret(key: String) = secrets[key]
    override suspend fun setSecret(key: String, value: String?) {
        secrets.compute(key) { _, _ -> value }
    }

    override suspend fun replace(path: String, expected: String, edit: Replacement): Boolean {
        val old = unsaved[path]?.takeIf { it.text == expected } ?: return false
        unsaved[path] = Buffer(old.text.replaceRange(edit.start, edit.end, edit.text), old.lineEnd)
        return edits.add(edit)
    }

    override suspend fun openFile(path: String, line: Int?) = note("file $path:$line")
    override suspend fun openLink(url: String) = note("link $url")
    override suspend fun copy(text: String) = note("copy $text")
    override suspend fun saveFile(name: String, text: String) = note("save $name")
    override suspend fun ask(question: String) = "Make it so"
    override fun report(problem: String) = note("problem $problem")
    override fun refresh() = refreshes.trySend(Unit).getOrThrow()

    override suspend fun showDiff(diff: Diff) {
        try {
            diffs.send(diff)
            awaitCancellation()
        } finally {
            note("closed ${diff.note}")
        }
    }

    override suspend fun newDraft(path: String, text: String, buttons: List<Button>, onChange: () -> Unit) =
        TestDraft(text, buttons, onChange) { drafts.trySend(it) }

    override suspend fun showConsole(title: String, type: (String) -> Unit, stop: () -> Unit) = object : Console {
        override fun print(text: String) = note("output $text").also { if ("Name?" in text) type("Ada\n") else if ("red" in text) stop() }
        override fun end(exitCode: Int) = note("ended $title")
    }

    private fun note(what: String) = shown.trySend(what).getOrThrow()
}

/** A new home, a workspace and a scripted model for the built executable. */
class Setting(val scope: CoroutineScope, val folder: File, val model: ScriptedModel) {
    val workspace = folder.resolve("мой проект").apply { mkdirs() }
    val home = folder.resolve("home").apply { mkdirs() }
    var executable = builtCore
    val environment = mutableMapOf(
        "HOME" to home.path,
        "USERPROFILE" to home.path,
        "AXLE_HOME" to home.path,
        "AXLE_DISCOVER" to "0",
        "AXLE_KEYCHAIN" to "0",
    )
        .apply { putAll(System.getenv().filterKeys { it.uppercase() in setOf("PATH", "PATHEXT", "COMSPEC", "SYSTEMROOT", "TEMP") }) }
    val logged = CopyOnWriteArrayList<String>()
    val desk = Desk(folder.resolve("scratches/Axle"))
    val core = Core(scope, desk, Log("idea.log", logged::add)) { Launch(
        executable,
        listOf(workspace.path),
        environment,
    ) }
    val actions = GuiActions(core, desk)

    init {
        giveRoles("chat, edit")
    }

    fun giveRoles(roles: String) {
        val address = "http://127.0.0.1:${model.server.address.port}/v1"
        home.resolve("config.yaml").writeText("models: [{ name: scripted, provider: openai, model: scripted, apiBase: '$address', apiKey: sk-test-0123456789, roles: [$roles] }]")
    }

    /** Opens a file in the editor, with a selection. */
    fun open(text: String, start: Int = 0, end: Int = text.length): String {
        val path = workspace.resolve("a.kt").apply { writeText(text) }.path
        desk.unsaved[path] = Buffer(text, "\n")
        desk.cursor = Cursor(path, text, start, end)
        return path
    }

    suspend fun closeProject() = scope.coroutineContext.job.cancelAndJoin()

    fun kept() = desk.keptEdits.listFiles().orEmpty().map { it.readText() }

    suspend fun up() = core.client().let { core.state.value as CoreState.Up }

    suspend fun givenUp() = core.start().let { core.state.filterIsInstance<CoreState.Down>().first { it.final }.reason }
}

fun setUp(vararg script: Reply, test: suspend Setting.() -> Unit) = runBlocking {
    check(builtCore.exists()) { "$builtCore is missing. Run \"npm run build\"." }
    val folder = Files.createTempDirectory("axle-bridge").toRealPath().toFile()
    val setting = Setting(CoroutineScope(SupervisorJob()), folder, ScriptedModel(script.toList()))
    try {
        withTimeout(90.seconds) { setting.test() }
    } finally {
        setting.closeProject()
        ProcessHandle.current().children().toList().onEach { it.destroyForcibly() }.forEach { it.onExit().join() }
        setting.model.server.stop(0)
        folder.deleteRecursively()
    }
}
