package axle.intellij

import axle.bridge.*
import axle.protocol.ToGui
import com.intellij.ide.plugins.cl.PluginAwareClassLoader
import com.intellij.ide.trustedProjects.TrustedProjects
import com.intellij.openapi.application.PathManager
import com.intellij.openapi.components.Service
import com.intellij.openapi.diagnostic.Logger
import com.intellij.openapi.project.BaseProjectDirectories.Companion.getBaseDirectories
import com.intellij.openapi.project.Project
import com.intellij.openapi.util.registry.Registry
import com.intellij.openapi.vfs.VirtualFileManager
import com.intellij.openapi.vfs.newvfs.BulkFileListener
import com.intellij.openapi.vfs.newvfs.events.VFileEvent
import com.intellij.openapi.wm.ToolWindowManager
import com.intellij.util.EnvironmentUtil
import java.io.File
import kotlinx.coroutines.CoroutineScope

internal val Project.axle: AxleProject get() = getService(AxleProject::class.java)

/** Wires the bridge to one project. The IDE cancels [scope] when the project closes, and that ends the core. */
@Service(Service.Level.PROJECT)
class AxleProject(private val project: Project, scope: CoroutineScope) {
    val pluginFolder: File = (javaClass.classLoader as PluginAwareClassLoader).pluginDescriptor.pluginPath.toFile()

    private val logger = Logger.getInstance(AxleProject::class.java)
    private val log = Log(File(PathManager.getLogPath(), "idea.log").path) { logger.info(it) }
    val core = Core(scope, IdeEditors(project), log, ::launch)
    val actions = GuiActions(core, IdeWorkbench(project))
    val completions = Completions(core)

    /** Set while the tool window shows the GUI. */
    var page: GuiChannel? = null

    init {
        actions.attempt { actions.workbench.recallKeptEdits() }
        project.messageBus.connect(scope).subscribe(VirtualFileManager.VFS_CHANGES, object : BulkFileListener {
            override fun after(events: List<VFileEvent>) {
                for (event in events) if (event.isFromSave) event.file?.nativePath?.let(core::fileSaved)
            }
        })
    }

    suspend fun show(message: ToGui) = onUi {
        ToolWindowManager.getInstance(project).getToolWindow("Axle")?.activate(Runnable { page?.send(message) })
    }

    private fun launch(): Launch {
        if (!TrustedProjects.isProjectTrusted(project)) throw AxleError("Axle starts only once you trust this project.")

        val roots = project.getBaseDirectories().sortedBy { it.path != project.basePath }.mapNotNull { it.nativePath }
            .ifEmpty { listOfNotNull(project.basePath?.let { File(it).path }) }
        if (roots.isEmpty()) throw AxleError("Axle works on the files of a folder. Open one to begin.")

        // On macOS only this map has the PATH of the user's shell.
        return Launch(findCore(Registry.stringValue("axle.executable"), pluginFolder), roots, EnvironmentUtil.getEnvironmentMap())
    }
}
