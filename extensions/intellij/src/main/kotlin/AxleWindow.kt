package axle.intellij

import axle.bridge.serveBrowser
import com.intellij.openapi.actionSystem.*
import com.intellij.openapi.project.*
import com.intellij.openapi.wm.*
import com.intellij.ui.jcef.JBCefApp
import javax.swing.*
import kotlinx.coroutines.Job

/** From 2026.2 on JCEF is a plugin, and without that even its classes are missing. */
internal fun hasJcef() = try {
    JBCefApp.isSupported()
} catch (_: LinkageError) {
    false
}

class AxleWindow : ToolWindowFactory, DumbAware {
    override fun createToolWindowContent(project: Project, toolWindow: ToolWindow) {
        val contents = toolWindow.contentManager
        if (!hasJcef()) return contents.addContent(contents.factory.createContent(browserOffer(project), null, false))

        val view = GuiView(project, "axle.guiState")
        project.axle.page = view.channel
        val content = contents.factory.createContent(view.component, null, false)
        content.preferredFocusableComponent = view.component
        content.setDisposer(view)
        contents.addContent(content)
        toolWindow.setAdditionalGearActions(ActionManager.getInstance().getAction("Axle.Gear") as ActionGroup)
    }

    private fun browserOffer(project: Project) = JPanel().apply {
        var server: Job? = null
        val open = JButton("Open Axle in the Browser")
        open.addActionListener {
            server?.cancel()
            server = project.axle.actions.attempt { serveBrowser(project.axle.core.launch()) }
        }
        add(JLabel("This IDE has no embedded browser (JCEF)."))
        add(open)
    }
}
