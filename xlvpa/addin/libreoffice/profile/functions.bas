' Written by `xlvpa addin install`, which replaces any changes.
' With VBA support a range arrives as an object, so its address and its error cells are known.
' Without EnableReschedule False, Basic would let other events run in the middle of a cell.
Option VBASupport 1
{% for function in functions %}

Function {{ function.name }}({% for argument in function.arguments %}Optional a{{ loop.index }}{{ "" if loop.last else ", " }}{% endfor %})
    EnableReschedule False
    {{ function.name }} = XlvpaCall(Array("{{ function.name }}"{% for argument in function.arguments %}, a{{ loop.index }}{% endfor %}))
End Function
{% endfor %}
