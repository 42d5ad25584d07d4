package axle.intellij

import axle.bridge.AxleError
import axle.bridge.SavedState
import com.intellij.openapi.fileEditor.*
import com.intellij.openapi.project.DumbAware
import com.intellij.openapi.project.Project
import com.intellij.openapi.util.Disposer
import com.intellij.openapi.util.UserDataHolderBase
import com.intellij.openapi.vfs.VirtualFile
import com.intellij.testFramework.LightVirtualFile
import java.beans.PropertyChangeListener
import javax.swing.JComponent

/** Opens a second view of the GUI, with a task and a draft of its own. */
internal suspend fun openChatTab(project: Project) = onUi<Unit> {
    if (!hasJcef()) throw AxleError("This IDE has no embedded browser (JCEF).")
    FileEditorManager.getInstance(project).openFile(ChatFile(), true)
}

private class ChatFile : LightVirtualFile("Axle"), SavedState {
    override var text: String? = null
}

class ChatTabProvider : FileEditorProvider, DumbAware {
    override fun accept(project: Project, file: VirtualFile) = file is ChatFile
    override fun createEditor(project: Project, file: VirtualFile): FileEditor = ChatTab(project, file as ChatFile)
    override fun getEditorTypeId() = "Axle.Chat"
    override fun getPolicy() = FileEditorPolicy.HIDE_DEFAULT_EDITOR
}

private class ChatTab(project: Project, private val chat: ChatFile) : UserDataHolderBase(), FileEditor {
    private val view = GuiView(project, chat)

    override fun getComponent(): JComponent = view.component
    override fun getPreferredFocusedComponent(): JComponent = view.component
    override fun getName() = "Axle"
    override fun getFile(): VirtualFile = chat
    override fun getCurrentLocation(): FileEditorLocation? = null
    override fun setState(state: FileEditorState) {}
    override fun isModified() = false
    override fun isValid() = true
    override fun addPropertyChangeListener(listener: PropertyChangeListener) {}
    override fun removePropertyChangeListener(listener: PropertyChangeListener) {}
    override fun dispose() = Disposer.dispose(view)
}
