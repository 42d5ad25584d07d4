package axle.bridge

import axle.protocol.*
import java.io.File
import java.util.concurrent.ConcurrentHashMap
import kotlinx.coroutines.*

private val TERMINAL_ESCAPE = Regex("""\e(\[[0-?]*[ -/]*[@-~]|][^\a\e]*(\a|\e\\))""")

/** What the GUI can ask the IDE to do. */
class GuiActions(private val core: Core, val workbench: Workbench) {
    private val diffs = Diffs(core, workbench)
    private val edits = ConcurrentHashMap<String, InlineEdit>()

    /** Does the work in the background. A failure becomes a notice. */
    fun attempt(work: suspend () -> Unit): Job = core.scope.launch(Dispatchers.Default) {
        try {
            work()
        } catch (error: Exception) {
            if (error is CancellationException) throw error
            if (error !is AxleError) core.log.write(error.stackTraceToString())
            workbench.report(error.reason)
        }
    }

    internal suspend fun perform(message: ToHost) {
        when (message) {
            is ToHost.Copy -> workbench.copy(message.text)
            is ToHost.InsertCode -> insert(message.code.forDocument())
            is ToHost.SaveFile -> workbench.saveFile(File(message.name).name, message.text)
            is ToHost.OpenFile -> workbench.openFile(inFirstRoot(message.path), message.line?.toInt())
            is ToHost.OpenLink -> openLink(message.url)
            is ToHost.ApplyCode -> applyCode(message)
            is ToHost.InlineEdit -> edit(core.editors.cursor(), message.instruction)
            is ToHost.ShowDiff -> diffs.show(message)
            is ToHost.ShowReview -> diffs.review(message)
            is ToHost.OpenTerminal -> watch(message)
            is ToHost.RestartCore -> core.restart()
            else -> throw AxleError("The JetBrains plugin cannot do that.")
        }
    }

    /** Changes the selection, or refines the file's open edit. Without a [given] instruction it asks for one. */
    suspend fun edit(cursor: Cursor?, given: String?) {
        val path = cursor?.path ?: throw AxleError("Open a file and select the lines to change.")
        edits[path]?.let { return it.refine(given) }
        begin(startAt(path, cursor).copy(instruction = workbench.instruction(given, "What should change?") ?: return))
    }

    private suspend fun applyCode(block: ToHost.ApplyCode) {
        val cursor = core.editors.cursor()
        val path = block.path?.let(::inFirstRoot) ?: cursor?.path
            ?: throw AxleError("This code names no file. Open the file that it is for.")
        val text = core.editors.buffer(path)?.text ?: if (File(path).exists()) throw AxleError("$path is not a text file.") else ""
        val start = if (cursor?.path == path && cursor.text == text) startAt(path, cursor) else InlineEditStartParams(path, text)
        begin(start.copy(code = block.code))
    }

    private fun startAt(path: String, cursor: Cursor) = cursor.lines().let { lines ->
        InlineEditStartParams(path, cursor.text, startLine = lines.first, endLine = lines.last.takeIf { cursor.start < cursor.end })
    }

    private suspend fun begin(start: InlineEditStartParams) {
        val edit = InlineEdit(core, workbench, start)
        if (edits.putIfAbsent(start.path, edit) != null) throw AxleError("Accept or reject the open edit of this file first.")
        try {
            edit.run()
        } finally {
            edits.remove(start.path)
        }
    }

    private suspend fun insert(code: String) {
        val cursor = core.editors.cursor()
        if (cursor?.path == null || !core.editors.replace(cursor.path, cursor.text, Replacement(cursor.start, cursor.end, code))) {
            throw AxleError("Open a file that can be changed, and put the cursor where the code should go.")
        }
        workbench.openFile(cursor.path, null)
    }

    private fun inFirstRoot(path: String) = File(core.launch().roots.first()).resolve(path).normalize().path

    private suspend fun openLink(url: String) {
        if (!Regex("(?i)^https?://").containsMatchIn(url)) throw AxleError("Axle opens only http and https links.")
        workbench.openLink(url)
    }

    private suspend fun watch(command: ToHost.OpenTerminal) {
        val client = core.client()
        val console = workbench.showConsole(
            "Axle: ${command.title.replace(Regex("\\s+"), " ").take(40)}",
            type = { client.post(Methods.commandWrite, CommandWriteParams(command.taskId, command.commandId, it)) },
            stop = { client.post(Methods.commandStop, CommandStopParams(command.taskId, command.commandId)) },
        )
        var exitCode = -1
        val listener = client.on(Notifications.commandOutput) {
            if (it.taskId == command.taskId && it.commandId == command.commandId) console.print(it.data.replace(TERMINAL_ESCAPE, ""))
        }
        try {
            val watched = CommandWatchParams(taskId = command.taskId, commandId = command.commandId)
            exitCode = client.request(Methods.commandWatch, watched).exitCode.toInt()
        } finally {
            listener.close()
            console.end(exitCode)
        }
    }
}
