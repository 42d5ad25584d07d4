<!-- An optional dependency must name a file. This one only makes JCEF's classes visible. -->
<idea-plugin/>
