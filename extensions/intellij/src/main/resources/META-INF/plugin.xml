<!-- A core may finish its turn after the plugin is unloaded, and Windows cannot replace a file that runs. -->
<idea-plugin require-restart="true">
  <id>dev.axle</id>
  <name>Axle</name>
  <vendor>Axle</vendor>
  <description>An open coding agent that reads, edits and runs your code, with the model of your choice.</description>

  <depends>com.intellij.modules.platform</depends>
  <!-- From 2026.2 on, JCEF is a plugin of its own. Before that it is part of the platform. -->
  <depends optional="true" config-file="axle-jcef.xml">com.intellij.modules.jcef</depends>

  <extensions defaultExtensionNs="com.intellij">
    <toolWindow id="Axle" anchor="right" icon="/icons/axle.svg" factoryClass="axle.intellij.AxleWindow"/>
    <notificationGroup id="Axle" displayType="BALLOON"/>
    <inline.completion.provider id="axle.intellij.GhostText" order="first" implementation="axle.intellij.GhostText"/>
    <statusBarWidgetFactory id="Axle.Completion" implementation="axle.intellij.StatusItemFactory"/>
    <fileEditorProvider id="Axle.Chat" implementation="axle.intellij.ChatTabProvider"/>
    <virtualFileSystem key="axle-chat" implementationClass="axle.intellij.ChatFiles"/>
    <editorNotificationProvider implementation="axle.intellij.DraftButtons"/>
    <intentionAction>
      <className>axle.intellij.FixIntention</className>
    </intentionAction>
    <registryKey key="axle.executable" defaultValue="" description="Another axle to run in place of the bundled one."/>
  </extensions>

  <actions>
    <group id="Axle.Editor" text="Axle" popup="true">
      <action id="Axle.AddToChat" class="axle.intellij.AxleAction" text="Add to Axle's Chat"/>
      <action id="Axle.Explain" class="axle.intellij.AxleAction" text="Explain with Axle"/>
      <action id="Axle.Fix" class="axle.intellij.AxleAction" text="Fix Problem with Axle"/>
      <action id="Axle.Edit" class="axle.intellij.AxleAction" text="Edit with Axle…">
        <keyboard-shortcut keymap="$default" first-keystroke="control alt QUOTE"/>
      </action>
      <add-to-group group-id="EditorPopupMenu" anchor="last"/>
    </group>
    <group id="Axle.Console">
      <reference ref="Axle.AddToChat"/>
      <add-to-group group-id="ConsoleEditorPopupMenu" anchor="last"/>
    </group>
    <group id="Axle.Gear">
      <action id="Axle.OpenInTab" class="axle.intellij.AxleAction" text="Open Axle in an Editor Tab"/>
      <action id="Axle.ToggleCompletion" class="axle.intellij.AxleAction" text="Toggle Axle's Tab Completion"/>
      <action id="Axle.RestartCore" class="axle.intellij.AxleAction" text="Restart Axle's Core"/>
    </group>
    <group id="Axle.Tools" text="Axle" popup="true">
      <action id="Axle.Chat" class="axle.intellij.AxleAction" text="Go to Axle's Chat">
        <keyboard-shortcut keymap="$default" first-keystroke="control QUOTE"/>
      </action>
      <action id="Axle.NewTask" class="axle.intellij.AxleAction" text="New Axle Task"/>
      <action id="Axle.History" class="axle.intellij.AxleAction" text="Axle's History"/>
      <action id="Axle.Settings" class="axle.intellij.AxleAction" text="Axle's Settings"/>
      <reference ref="Axle.Gear"/>
      <add-to-group group-id="ToolsMenu" anchor="last"/>
    </group>
  </actions>
</idea-plugin>
