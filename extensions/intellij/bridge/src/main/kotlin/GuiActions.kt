package axle.bridge

import axle.protocol.*
import java.io.File
import kotlinx.coroutines.*

private val TERMINAL_ESCAPE = Regex("""\e(\[[0-?]*[ -/]*[@-~]|][^\a\e]*(\a|\e\\))""")

/** What the GUI can ask the IDE to do. */
class GuiActions(private val core: Core, val workbench: Workbench) {
    private val diffs = Diffs(core, workbench)

    /** Does the work in the background. A failure becomes a notice. */
    fun attempt(work: suspend () -> Unit): Job = core.scope.launch(Dispatchers.Default) {
        try {
            work()
        } catch (error: CancellationException) {
            throw error
        } catch (error: Exception) {
            if (error !is AxleError) core.log.write(error.stackTraceToString())
            workbench.report(error.reason)
        }
    }

    internal suspend fun perform(message: ToHost) {
        when (message) {
            is ToHost.Copy -> workbench.copy(message.text)
            is ToHost.InsertCode -> workbench.insert(message.code.forDocument())
            is ToHost.SaveFile -> workbench.saveFile(File(message.name).name, message.text)
            is ToHost.OpenFile -> workbench.openFile(inFirstRoot(message.path), message.line?.toInt())
            is ToHost.OpenLink -> openLink(message.url)
            is ToHost.ApplyCode -> diffs.offer(message)
            is ToHost.InlineEdit -> edit(core.editors.cursor(), message.instruction)
            is ToHost.ShowDiff -> diffs.show(message)
            is ToHost.ShowReview -> diffs.review(message)
            is ToHost.OpenTerminal -> watch(message)
            is ToHost.RestartCore -> core.restart()
            else -> throw AxleError("The JetBrains plugin cannot do that.")
        }
    }

    /** Has the model change the selection, or write at the cursor. Without an [instruction] it asks for one. */
    suspend fun edit(cursor: Cursor?, instruction: String?) {
        val path = cursor?.path ?: throw AxleError("Open a file and select the lines to change.")
        val wish = instruction?.ifBlank { null } ?: workbench.ask("What should change?")?.ifBlank { null } ?: return
        InlineEdit(core, workbench, path, cursor).run(wish)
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
