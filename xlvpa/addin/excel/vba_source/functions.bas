Attribute VB_Name = "XlvpaFunctions"
Option Explicit
{% for function in functions %}

Public Function {{ function.name }}({% for one in function.arguments %}Optional {{ one.name }} As Variant{{ "" if loop.last else ", " }}{% endfor %}) As Variant
    {{ function.name }} = XlvpaCall("{{ function.name }}", Array({{ function.arguments | join(", ", "name") }}, Empty))
End Function
{% endfor %}
