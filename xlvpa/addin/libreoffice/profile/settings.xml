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
{# Entries are shown in the order of their names. #}
{% macro separator(before) %}
{% set place = actions.index(before) %}
{% if place %}
<node oor:name="m{{ '%03d' % (place - 1) }}z" oor:op="replace">{{ prop("URL", "private:separator") }}{{ prop("Context", "com.sun.star.sheet.SpreadsheetDocument") }}</node>
{% endif %}
{% endmacro %}
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
  <item oor:path="/org.openoffice.Office.Addons/AddonUI/OfficeToolBar">
    <node oor:name="xlvpa" oor:op="replace">
{% for group, members in groups.items() if group != menu %}
      {{ separator(members[0]) }}{% for action in members %}{{ entry(action) }}{% endfor %}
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
        {{ separator(members[0]) }}
{% if group == menu %}
{% for topic, analyses in topics.items() %}
        <node oor:name="m{{ '%03d' % actions.index(analyses[0]) }}" oor:op="replace">
          {{ prop("Title", topic) }}
          <node oor:name="Submenu">{% for action in analyses %}{{ entry(action) }}{% endfor %}</node>
        </node>
{% endfor %}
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
