package axle.intellij

import axle.bridge.*
import com.intellij.execution.RunContentExecutor
import com.intellij.execution.process.*
import com.intellij.ide.BrowserUtil
import com.intellij.notification.*
import com.intellij.openapi.application.PathManager
import com.intellij.openapi.fileChooser.*
import com.intellij.openapi.fileEditor.OpenFileDescriptor
import com.intellij.openapi.ide.CopyPasteManager
import com.intellij.openapi.project.Project
import com.intellij.openapi.ui.Messages
import com.intellij.openapi.util.text.StringUtil
import com.intellij.openapi.vfs.*
import com.intellij.openapi.vfs.encoding.EncodingManager
import java.awt.datatransfer.StringSelection
import java.io.ByteArrayOutputStream
import java.io.File
import java.io.OutputStream
import kotlinx.coroutines.*

/** A notification is HTML, and the text may come from a model or a file. */
internal fun Project.tell(text: String, type: NotificationType) =
    Notification("Axle", "Axle", StringUtil.escapeXmlEntities(text), type).notify(this)

internal class IdeWorkbench(private val project: Project) : Workbench {
    override val keptEdits = File(PathManager.getScratchPath(), "scratches/Axle-${project.locationHash}")

    override suspend fun openFile(path: String, line: Int?) {
        val file = freshFile(path) ?: throw AxleError("$path does not exist.")
        onUi { (if (line == null) OpenFileDescriptor(project, file) else OpenFileDescriptor(project, file, line - 1, 0)).navigate(true) }
    }

    override suspend fun openLink(url: String) = BrowserUtil.browse(url)

    override suspend fun copy(text: String) = onUi { CopyPasteManager.getInstance().setContents(StringSelection(text)) }

    override suspend fun saveFile(name: String, text: String) {
        val chosen = onUi {
            FileChooserFactory.getInstance().createSaveFileDialog(FileSaverDescriptor("Save", ""), project).save(null as VirtualFile?, name)
        }
        withContext(Dispatchers.IO) { chosen?.file?.writeText(text) }
        refresh()
    }

    override suspend fun ask(question: String): String? = onUi { Messages.showInputDialog(project, question, "Axle", null) }

    override suspend fun showDiff(diff: Diff) = showDiffTab(project, diff)

    override suspend fun newDraft(path: String, text: String, buttons: List<Button>, onChange: () -> Unit) =
        newDraftTab(project, path, text, buttons, onChange)

    override suspend fun showConsole(title: String, type: (String) -> Unit, stop: () -> Unit): Console = onUi {
        val console = CommandConsole(type, stop)
        RunContentExecutor(project, console).withTitle(title).withStop(Runnable(stop)) { !console.isProcessTerminated }.run()
        console
    }

    override fun refresh() {
        VirtualFileManager.getInstance().asyncRefresh(null)
    }

    override fun report(problem: String) = project.tell(problem, NotificationType.WARNING)
}

/** A command that runs in the core. Closing its tab leaves it running, unless the user chooses otherwise. */
private class CommandConsole(private val type: (String) -> Unit, private val stop: () -> Unit) : ProcessHandler(), Console {
    override fun print(text: String) = notifyTextAvailable(text, ProcessOutputTypes.STDOUT)
    override fun end(exitCode: Int) = notifyProcessTerminated(exitCode)
    override fun destroyProcessImpl() = stop()
    override fun detachProcessImpl() = notifyProcessDetached()
    override fun detachIsDefault() = true
    override fun getProcessInput(): OutputStream = object : ByteArrayOutputStream() {
        // The console flushes after each line, which it writes in the IDE's default encoding.
        override fun flush() {
            type(String(toByteArray(), EncodingManager.getInstance().defaultCharset))
            reset()
        }
    }
}
