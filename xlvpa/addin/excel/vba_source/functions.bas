Attribute VB_Name = "XlvpaFunctions"
Option Explicit
{% for function in functions %}

Public Function {{ function.name }}({{ function | parameters }}) As Variant
    {{ function.name }} = XlvpaCall("{{ function.name }}", Array({{ function | names }}))
End Function
{% endfor %}
