package axle.intellij

import axle.bridge.*
import com.intellij.ide.ui.LafManagerListener
import com.intellij.ide.util.PropertiesComponent
import com.intellij.openapi.Disposable
import com.intellij.openapi.application.ApplicationManager
import com.intellij.openapi.project.Project
import com.intellij.openapi.util.Disposer
import com.intellij.ui.jcef.*
import javax.swing.JComponent

/** The GUI in the IDE's embedded browser. Its drafts and open task are kept in the project, under [stateKey]. */
internal class GuiView(private val project: Project, private val stateKey: String) : Disposable, SavedState {
    private val axle = project.axle
    private val browser = JBCefBrowser()

    // A query must exist before the browser is first shown.
    private val query = JBCefJSQuery.create(browser as JBCefBrowserBase)
    private val page = GuiPage(axle.pluginFolder.resolve("gui"), query.inject("text"), ::currentTheme)
    val channel = GuiChannel(axle.core, axle.actions, this) { execute(deliveryScript(it)) }

    val component: JComponent get() = browser.component

    override var text: String?
        get() = PropertiesComponent.getInstance(project).getValue(stateKey)
        set(value) = PropertiesComponent.getInstance(project).setValue(stateKey, value)

    init {
        Disposer.register(this, browser)
        query.addHandler { text ->
            channel.fromPage(text)
            null
        }
        browser.jbCefClient.addRequestHandler(StayOnPage(page.url), browser.cefBrowser)
        ApplicationManager.getApplication().messageBus.connect(this)
            .subscribe(LafManagerListener.TOPIC, LafManagerListener { execute(themeScript(currentTheme())) })
        browser.loadURL(page.url)
    }

    override fun dispose() {
        if (axle.page === channel) axle.page = null
        channel.close()
        page.close()
    }

    private fun execute(script: String) = browser.cefBrowser.executeJavaScript(script, page.url, 0)
}
