package axle.intellij

import axle.bridge.Button
import com.intellij.openapi.application.ApplicationManager
import com.intellij.openapi.editor.Editor
import com.intellij.openapi.fileEditor.*
import com.intellij.openapi.fileTypes.*
import com.intellij.openapi.keymap.KeymapUtil
import com.intellij.openapi.project.Project
import com.intellij.openapi.util.SystemInfo
import com.intellij.openapi.vfs.VirtualFile
import java.awt.FlowLayout
import javax.swing.*
import kotlinx.coroutines.channels.Channel

// What the tab of a diff and the tab of a draft share.

internal fun typeOf(name: String): FileType =
    FileTypeManager.getInstance().getFileTypeByFileName(name).takeUnless { it.isBinary } ?: PlainTextFileType.INSTANCE

/** Keeps the tab that [open] makes until the user closes it or the caller is cancelled. */
internal suspend fun Project.showTab(tab: VirtualFile, open: () -> Unit) {
    val tabs = FileEditorManager.getInstance(this)
    val closings = Channel<Unit>(Channel.CONFLATED)
    val connection = messageBus.connect()
    try {
        connection.subscribe(FileEditorManagerListener.FILE_EDITOR_MANAGER, object : FileEditorManagerListener {
            override fun fileClosed(source: FileEditorManager, file: VirtualFile) {
                if (file == tab) closings.trySend(Unit)
            }
        })
        onUi(open)
        // A tab that is moved closes, and opens again at once.
        do closings.receive() while (onUi { tabs.isFileOpen(tab) })
    } finally {
        connection.disconnect()
        // Not waited for, because a project that is closing waits for this coroutine.
        ApplicationManager.getApplication().invokeLater({ tabs.closeFile(tab) }, disposed)
    }
}

internal val Button.stroke: KeyStroke? get() = KeyStroke.getKeyStroke(if (SystemInfo.isMac) key?.replace("control", "meta") else key)

internal fun Project.press(button: Button, editor: () -> Editor?) = axle.actions.attempt {
    button.press(onUi { editor()?.let { it.caretModel.logicalPosition.line + 1 } ?: 0 })
}

internal fun buttonRow(project: Project, buttons: List<Button>, editor: () -> Editor?) = JPanel(FlowLayout(FlowLayout.RIGHT)).apply {
    for (button in buttons) {
        val label = button.label + button.stroke?.let { " (${KeymapUtil.getKeystrokeText(it)})" }.orEmpty()
        add(JButton(label).apply { addActionListener { project.press(button, editor) } })
    }
}
