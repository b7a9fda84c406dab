<?xml version="1.0" encoding="UTF-8"?>
{% macro button(action, large) %}
<button id="xlvpa_{{ action.key }}" tag="{{ actions.index(action) }}" label="{{ action.label }}" screentip="{{ action.label }}" supertip="{{ action.help | brief }}" onAction="XlvpaPress"{% if large %} size="large" imageMso="{{ action.icon }}"{% endif %}/>
{%- endmacro %}
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="xlvpaTab" label="xlvpa">
{% for group, members in groups.items() %}
        <group id="xlvpaGroup{{ loop.index }}" label="{{ group }}">
{% if group == menu %}
{% for topic, analyses in topics.items() %}
          <menu id="xlvpaMenu{{ loop.index }}" label="{{ topic }}" imageMso="ChartInsert">
{% for action in analyses %}
            {{ button(action, false) }}
{% endfor %}
          </menu>
{% endfor %}
{% else %}
{% for action in members %}
          {{ button(action, true) }}
{% endfor %}
{% endif %}
        </group>
{% endfor %}
      </tab>
    </tabs>
  </ribbon>
</customUI>
