{% macro prop(name, value) %}
<prop oor:name="{{ name }}" oor:op="fuse"><value{% if name == "Title" %} xml:lang="en-US"{% endif %}>{{ value }}</value></prop>
{%- endmacro %}
{% macro entry(action) %}
<node oor:name="m{{ '%03d' % actions.index(action) }}" oor:op="replace">
  {{ prop("Title", action.label) }}
  {{ prop("URL", ("Xlvpa_" ~ action.key) | macro) }}
  {{ prop("Target", "_self") }}
  {{ prop("Context", "com.sun.star.sheet.SpreadsheetDocument") }}
</node>
{% endmacro %}
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
  <item oor:path="/org.openoffice.Office.Addons/AddonUI/OfficeToolBar">
    <node oor:name="xlvpa" oor:op="replace">
{% for action in actions if action.group != menu %}
      {{ entry(action) }}
{% endfor %}
    </node>
  </item>
  <item oor:path="/org.openoffice.Office.UI.CalcWindowState/UIElements/States">
    <node oor:name="private:resource/toolbar/addon_xlvpa" oor:op="replace">
      <prop oor:name="UIName" oor:op="fuse"><value xml:lang="en-US">xlvpa</value></prop>
    </node>
  </item>
  <item oor:path="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar">
    <node oor:name="xlvpa" oor:op="replace">
      {{ prop("Title", "xlvpa") }}
      {{ prop("Context", "com.sun.star.sheet.SpreadsheetDocument") }}
      <node oor:name="Submenu">
{% for group, members in groups.items() %}
{% if group == menu %}
        <node oor:name="m{{ '%03d' % actions.index(members[0]) }}" oor:op="replace">
          {{ prop("Title", group) }}
          <node oor:name="Submenu">{% for action in members %}{{ entry(action) }}{% endfor %}</node>
        </node>
{% else %}
        {% for action in members %}{{ entry(action) }}{% endfor %}
{% endif %}
{% endfor %}
      </node>
    </node>
  </item>
{% if event %}
  <item oor:path="/org.openoffice.Office.Events/ApplicationEvents/Bindings">
    <node oor:name="{{ event }}" oor:op="replace">{{ prop("BindingURL", "XlvpaOpened" | macro) }}</node>
  </item>
{% endif %}
</oor:items>
