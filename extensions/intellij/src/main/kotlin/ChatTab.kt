package axle.intellij

import axle.bridge.AxleError
import com.intellij.openapi.fileEditor.*
import com.intellij.openapi.project.*
import com.intellij.openapi.util.*
import com.intellij.openapi.vfs.*
import com.intellij.testFramework.LightVirtualFile
import com.intellij.util.containers.CollectionFactory
import java.beans.PropertyChangeListener
import javax.swing.JComponent

private const val PROTOCOL = "axle-chat"

/** Opens a second view of the GUI, with a task and a draft of its own. */
internal suspend fun openChatTab(project: Project) {
    if (!hasJcef()) throw AxleError("This IDE has no embedded browser (JCEF).")
    val file = checkNotNull(VirtualFileManager.getInstance().findFileByUrl("$PROTOCOL://${project.locationHash}"))
    onUi { FileEditorManager.getInstance(project).openFile(file, true) }
}

/** Gives each project's chat an address, by which the IDE restores its tab. */
class ChatFiles : DeprecatedVirtualFileSystem(), NonPhysicalFileSystem {
    private val open = CollectionFactory.createConcurrentWeakValueMap<String, VirtualFile>()

    override fun getProtocol() = PROTOCOL
    override fun refresh(asynchronous: Boolean) {}
    override fun refreshAndFindFileByPath(path: String) = findFileByPath(path)
    override fun findFileByPath(address: String): VirtualFile = open.getOrPut(address) {
        object : LightVirtualFile("Axle") {
            override fun getFileSystem() = this@ChatFiles
            override fun getPath() = address
        }
    }
}

class ChatTabProvider : FileEditorProvider, DumbAware {
    override fun accept(project: Project, file: VirtualFile) = file.fileSystem is ChatFiles && hasJcef()
    override fun createEditor(project: Project, file: VirtualFile): FileEditor = ChatTab(project, file)
    override fun getEditorTypeId() = "Axle.Chat"
    override fun getPolicy() = FileEditorPolicy.HIDE_DEFAULT_EDITOR
}

private class ChatTab(project: Project, private val chat: VirtualFile) : UserDataHolderBase(), FileEditor {
    private val view = GuiView(project, "axle.tabState")

    override fun getComponent(): JComponent = view.component
    override fun getPreferredFocusedComponent(): JComponent = view.component
    override fun getName() = "Axle"
    override fun getFile(): VirtualFile = chat
    override fun setState(state: FileEditorState) {}
    override fun isModified() = false
    override fun isValid() = true
    override fun addPropertyChangeListener(listener: PropertyChangeListener) {}
    override fun removePropertyChangeListener(listener: PropertyChangeListener) {}
    override fun dispose() = Disposer.dispose(view)
}
