#include "network.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <pugixml.hpp>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../../syntax/tokens.hpp"

namespace dodona::reach::detail::spaceex {
namespace {

std::string attribute(pugi::xml_node node, const char* name) {
  return std::string(text::trim(node.attribute(name).value()));
}

class NetworkReader {
public:
  NetworkReader(const std::string& xml, std::string source) : source_(std::move(source)) {
    for (std::size_t at = xml.find('\n'); at != std::string::npos; at = xml.find('\n', at + 1)) {
      line_ends_.push_back(static_cast<std::ptrdiff_t>(at));
    }
    // The text is UTF-8 by now, whatever its declaration says.
    const auto result =
        document_.load_buffer(xml.data(), xml.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result)
      throw InputError(origin_at(result.offset),
                       std::string("not valid XML: ") + result.description());
    if (!document_.child("sspaceex"))
      throw InputError({source_}, "is not a SpaceEx model: it has no <sspaceex> element");
  }

  Network read(const Snippet& system) {
    const std::string name(text::trim(system.text));
    instantiate(component_named(name, system.origin), name, "", {}, nullptr, 0);
    return std::move(network_);
  }

private:
  [[nodiscard]] Origin origin_at(std::ptrdiff_t offset) const {
    const auto end = std::lower_bound(line_ends_.begin(), line_ends_.end(), offset);
    return {source_, static_cast<std::size_t>(end - line_ends_.begin()) + 1};
  }

  [[noreturn]] void fail(pugi::xml_node node, const std::string& cause) const {
    throw InputError(origin_at(node.offset_debug()), cause);
  }

  /// Only where it first applies.
  void warn(pugi::xml_node node, const std::string& message) {
    if (warned_.insert(message).second)
      network_.warnings.push_back(origin_at(node.offset_debug()).locate(message));
  }

  [[nodiscard]] std::string checked_name(pugi::xml_node node, std::string name) const {
    if (!can_spell(name)) fail(node, unspellable);
    return name;
  }

  /// All the text in `node`, which comments may have split.
  [[nodiscard]] Snippet snippet(pugi::xml_node node) const {
    if (!node.next_sibling(node.name()).empty() && std::string_view(node.name()) != "map") {
      fail(node, fmt::format("<{}> is repeated", node.name()));
    }
    Snippet result{"", origin_at(node.offset_debug())};
    for (const pugi::xml_node piece : node.children()) result.text += piece.value();
    return result;
  }

  void allow_only(pugi::xml_node node, const std::vector<std::string>& names) const {
    for (const pugi::xml_node child : node.children()) {
      if (child.type() == pugi::node_element && std::ranges::count(names, child.name()) == 0) {
        fail(child, fmt::format("<{}> is not supported inside <{}>{}", child.name(), node.name(),
                                text::suggest(child.name(), names)));
      }
    }
  }

  [[nodiscard]] pugi::xml_node component_named(const std::string& id, const Origin& asked) const {
    std::vector<std::string> known;
    for (const pugi::xml_node component : document_.child("sspaceex").children("component")) {
      if (known.emplace_back(attribute(component, "id")) == id) return component;
    }
    throw InputError(asked, fmt::format("{} has no component {}{}", source_, text::quote(id),
                                        text::suggest(id, known)));
  }

  Binding bind_real(pugi::xml_node param, const std::string& prefix, pugi::xml_node map,
                    const std::shared_ptr<const Scope>& outer) {
    const std::string type = attribute(param, "type");
    if (type != "real" || param.attribute("d1").as_int(1) != 1 ||
        param.attribute("d2").as_int(1) != 1) {
      fail(param, "the parameter " + text::quote(attribute(param, "name")) +
                      " is not supported: only real scalars and labels are");
    }
    Binding binding;
    if (map.empty()) {
      binding.variable = network_.variables.size();
      network_.variables.push_back(
          {prefix + attribute(param, "name"), false, origin_at(param.offset_debug())});
      if (network_.variables.size() > 3 * limit::states)
        fail(param, fmt::format("there are more than {} variables", 3 * limit::states));
    } else {
      const auto same = outer->reals.find(std::string(text::trim(snippet(map).text)));
      binding = same != outer->reals.end() ? same->second : Binding{{}, snippet(map), outer};
    }
    if (binding.variable && attribute(param, "dynamics") == "const")
      network_.variables[*binding.variable].constant = true;
    return binding;
  }

  std::shared_ptr<const Scope> bind_parameters(pugi::xml_node component, const std::string& prefix,
                                               pugi::xml_node bind,
                                               const std::shared_ptr<const Scope>& outer) {
    std::map<std::string, pugi::xml_node> maps;
    for (const pugi::xml_node map : bind.children("map")) {
      if (!maps.emplace(attribute(map, "key"), map).second) fail(map, "this key is mapped twice");
    }
    auto scope = std::make_shared<Scope>();
    scope->prefix = prefix;
    for (const pugi::xml_node param : component.children("param")) {
      const std::string name = checked_name(param, attribute(param, "name"));
      if (scope->reals.contains(name) || scope->labels.contains(name))
        fail(param, "the parameter " + text::quote(name) + " is declared twice");
      const auto entry = maps.extract(name);
      const pugi::xml_node map = entry ? entry.mapped() : pugi::xml_node();
      if (!bind.empty() && map.empty() && attribute(param, "local") == "false") {
        warn(bind, fmt::format("{} is neither local nor mapped, which SpaceEx refuses; here it is "
                               "local to {}, and shared with no other component",
                               text::quote(name), attribute(bind, "as")));
      }
      if (attribute(param, "type") != "label") {
        scope->reals[name] = bind_real(param, prefix, map, outer);
      } else if (map.empty()) {
        scope->labels[name] = prefix + name;
      } else {
        scope->labels[name] = label_in(*outer, map);
      }
    }
    if (!maps.empty())
      fail(maps.begin()->second,
           "the component has no parameter " + text::quote(maps.begin()->first));
    return scope;
  }

  [[nodiscard]] std::string label_in(const Scope& scope, pugi::xml_node node) {
    const std::string name(text::trim(snippet(node).text));
    if (name.empty()) return "";
    const auto found = scope.labels.find(name);
    if (found != scope.labels.end()) return found->second;
    warn(node,
         "the label " + text::quote(name) + " is not declared, so it is local to its component");
    return node.name() == std::string_view("map") ? scope.prefix + name : "";
  }

  void instantiate(pugi::xml_node component, const std::string& name, const std::string& prefix,
                   pugi::xml_node bind, const std::shared_ptr<const Scope>& outer,
                   std::size_t depth) {
    if (depth > limit::nesting || ++bound_ > limit::modes) {
      fail(bind,
           fmt::format(
               "the network passes the limit of {} levels or {} components; does one bind itself?",
               limit::nesting, limit::modes));
    }
    allow_only(component, {"param", "location", "transition", "bind", "note"});
    const auto scope = bind_parameters(component, prefix, bind, outer);
    if (component.child("location").empty() == component.child("bind").empty()) {
      fail(component, "a component needs either locations or binds");
    }
    if (!component.child("location").empty())
      network_.instances.push_back(read_instance(component, name, scope));
    for (const pugi::xml_node inner : component.children("bind")) {
      const std::string inner_name = checked_name(inner, prefix + attribute(inner, "as"));
      instantiate(component_named(attribute(inner, "component"), origin_at(inner.offset_debug())),
                  inner_name, inner_name + ".", inner, scope, depth + 1);
    }
  }

  [[nodiscard]] Instance read_instance(pugi::xml_node component, const std::string& name,
                                       const std::shared_ptr<const Scope>& scope) {
    Instance instance{name, scope, {}, {}};
    std::map<std::string, std::size_t> positions;
    std::set<std::string> names;
    for (const pugi::xml_node location : component.children("location")) {
      allow_only(location, {"invariant", "flow", "note"});
      const std::string id = attribute(location, "id");
      const std::string called = checked_name(
          location, attribute(location, "name").empty() ? "loc" + id : attribute(location, "name"));
      if (!positions.emplace(id, instance.locations.size()).second ||
          !names.insert(called).second) {
        fail(location, "two locations have the same id or name");
      }
      instance.locations.push_back(
          {called, snippet(location.child("invariant")), snippet(location.child("flow"))});
      if (location.child("flow").empty())
        instance.locations.back().flow.origin = origin_at(location.offset_debug());
    }
    for (const pugi::xml_node edge : component.children("transition")) {
      allow_only(edge, {"label", "guard", "assignment", "note", "labelposition", "middlepoint",
                        "waypoints"});
      if (edge.attribute("timedriven").as_bool())
        fail(edge, "'timedriven' transitions are not supported");
      const auto end = [&](const char* which) {
        const auto found = positions.find(attribute(edge, which));
        if (found == positions.end())
          fail(edge, fmt::format("the {} of this transition is no location's id", which));
        return found->second;
      };
      instance.edges.push_back({end("source"), end("target"), label_in(*scope, edge.child("label")),
                                snippet(edge.child("guard")), snippet(edge.child("assignment")),
                                edge.attribute("asap").as_bool()});
    }
    return instance;
  }

  std::string source_;
  std::vector<std::ptrdiff_t> line_ends_;
  pugi::xml_document document_;
  Network network_;
  std::set<std::string> warned_;
  std::size_t bound_ = 0;
};

}  // namespace

Network read_network(const std::string& xml, const std::string& source, const Snippet& system) {
  return NetworkReader(xml, source).read(system);
}

}  // namespace dodona::reach::detail::spaceex
